"""What the simulators share: timers, random draws and confidence intervals."""
