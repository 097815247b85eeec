"""Measures the diffusion methods against simulation. See docs/diffusion.md."""
