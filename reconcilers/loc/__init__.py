"""id.loc.gov: LC's names, subjects, genres, demographic groups, children's headings and hubs."""
