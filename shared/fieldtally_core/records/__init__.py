"""The record, its fields, its problems, and the ledger of corrections."""
