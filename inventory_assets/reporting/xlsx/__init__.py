"""Change some cells of a workbook and keep the rest as it is.

Loading and saving with openpyxl drops every formula's stored result, text boxes and printer settings, so
these modules edit the XML inside the file.
"""
