"""Measures the diffusion methods against simulation. See docs/methods/diffusion.md."""
