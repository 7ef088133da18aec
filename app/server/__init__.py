"""The host's limits, start-up, and the pools and cache that all visitors share."""
