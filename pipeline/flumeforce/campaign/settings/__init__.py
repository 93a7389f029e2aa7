"""The sections of campaign.toml, each checked and converted to SI."""
