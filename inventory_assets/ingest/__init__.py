"""Raw files in, clean tables out, in four stages: `opening`, `layout`, `meaning` and `merging`.

`table_file` takes one file through the first three, and `clean` a whole data set through all four.
`files` lists and hashes without importing pandas.
"""
