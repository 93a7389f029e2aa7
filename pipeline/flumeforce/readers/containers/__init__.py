"""Files of named arrays or sheets. Each format fills a `Tree`, from which `groups` makes a record."""
