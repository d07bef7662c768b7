"""Sites, soils, patches, cohorts and plant types, as people describe them."""
