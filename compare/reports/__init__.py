"""Tables, figures and pages made from the runs of a study."""
