"""The Annex I workbook of the Air Convention and the NEC Directive."""
