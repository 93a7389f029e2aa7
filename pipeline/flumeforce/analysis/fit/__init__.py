"""The loads, and their least-squares fits."""
