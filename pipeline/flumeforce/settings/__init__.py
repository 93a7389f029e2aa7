"""The sections of campaign.toml. Each setting is declared here, and nowhere else."""
