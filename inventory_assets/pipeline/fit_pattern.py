"""`python -m inventory_assets.pipeline.fit_pattern` writes a project's two fitted files anew."""

from pathlib import Path

from inventory_assets.methods.pattern_fit import fit
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.project import Project
from inventory_assets.pipeline.direct import clean_tables

if __name__ == "__main__":
    config = load_config(Project.at(Path.cwd()))
    for name, table in fit(clean_tables(config, ["factors", "published"], print)).items():
        table.to_csv(config.project.data_raw / name, index=False, lineterminator="\n")
        print(f"Wrote data_raw/{name}")
