"""The public functions: labelled data in, labelled results out."""
