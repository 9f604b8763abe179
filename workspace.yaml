load_from:
  - python_module:
      module_name: inventory_assets.definitions
      location_name: inventory
      working_directory: .
