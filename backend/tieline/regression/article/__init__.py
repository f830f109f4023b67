"""All the fits of an article: several systems, temperatures and models in one step."""
