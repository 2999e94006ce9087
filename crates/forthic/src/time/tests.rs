//! Zones, clock changes and spellings, under a host whose clock and zone are fixed.
