"""What subscribers get: the price book, the feed and deliveries."""
