"""Emission methods as plain functions: tables in, tables out."""
