//! The system test: the package on a booted Debian, with the simulator behind its kernel.
//!
//! A [`Guest`] is QEMU with Debian 13 and systemd. Its kernel's virtio GPIO and I2C drivers
//! talk to the back ends in `virtio`, which run in this process and pass every level and message
//! to the panels of a `Board`. A test gives the guest shell commands, and then looks at
//! the panel. `tests/system/run` prepares what the guest needs, and runs `scenarios.rs`.

mod board;
mod guest;
mod live;
mod virtio;

pub use guest::Guest;
