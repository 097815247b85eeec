"""What the simulators share: timers, random draws, intervals and the control of run length."""
