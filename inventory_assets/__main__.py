from inventory_assets.cli import main

main(prog_name="inventory")
