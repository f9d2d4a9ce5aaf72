"""Taking files in: deal sheets, price histories and rates."""
