"""Who copies whom and who may give to whom, and how that is made from ties as written."""
