//! The system test: the package on a booted Debian, with the simulator behind its kernel.
//!
//! A [`guest::Guest`] is QEMU with Debian 13 and systemd. Its kernel's virtio GPIO and I2C drivers
//! talk to the back ends in [`virtio`], which run in this process and pass every level and message
//! to the panels of a [`board::Board`]. A test gives the guest shell commands, and then looks at
//! the panel. This directory is a module of the binary's unit tests, because it needs the
//! simulator.
//!
//! It is compiled only with the feature `system-test`, and its tests are ignored by default.
//! `tests/system/run` prepares what they need, and runs them.

mod board;
mod guest;
mod peer;
mod scenarios;
mod virtio;
