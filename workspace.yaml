# Run Dagster from this folder, or name the project in INVENTORY_PROJECT.
load_from:
  - python_module:
      module_name: inventory_assets.definitions
      location_name: inventory
