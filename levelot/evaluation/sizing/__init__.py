"""The cheapest orders under a supplier's terms: packs, minimums, loads, price breaks and a store's limit."""
