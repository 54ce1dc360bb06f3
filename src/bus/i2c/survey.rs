//! Probes an I2C bus to find which addresses answer. No byte of data is written to any chip.

use std::{collections::BTreeMap, error::Error, fmt, io, path::PathBuf};

use anyhow::{Result, bail};
use nix::errno::Errno;

use super::{Expander, I2c, Target, device::errno, identify};

/// The calls that [`Survey::of`] needs besides [`I2c::read`]. It calls `select` before it sends
/// anything to an address.
pub trait Probe: I2c {
    /// Makes `address` the one that messages go to. The error is `EBUSY` if a kernel driver owns
    /// it.
    fn select(&self, address: u8) -> io::Result<()>;

    /// Checks that a chip acknowledges `address`, with an SMBus quick write, which carries no data.
    fn write_quick(&self, address: u8) -> io::Result<()>;

    /// Fills `bytes` with one plain I2C read. An adapter may refuse that, or refuse the length.
    fn read_long(&self, address: u8, bytes: &mut [u8]) -> io::Result<()>;
}

/// What was found at an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    /// A chip answers, and reads do not tell which.
    Answers,
    /// A chip answers, and reads show that it is this expander.
    Identified(Expander),
    OwnedByKernel,
    /// The adapter does not support the kind of probe that is safe for this address.
    Unknown,
}

/// The result of probing one bus. `found` has no entry for an address where nothing answered.
#[derive(Clone, Debug)]
pub struct Survey {
    pub bus: PathBuf,
    pub found: BTreeMap<u8, Presence>,
}

/// Where a [`Survey`] expects the panel.
#[derive(Clone, Copy)]
pub struct Expected<'a> {
    pub target: &'a Target,
    /// Whether the chip there is a controller with its own I2C interface, which a read can hang.
    pub is_native: bool,
}

impl Survey {
    /// Probes every address that a panel can have, from the expected one on. Fails if the bus is
    /// stuck.
    ///
    /// Most addresses are probed with a read. An empty write is used wherever there may be a
    /// controller with its own I2C interface. The addresses in `backlights`, which belong to the
    /// backlight chips of those panels, are probed only if there may be such a controller.
    pub fn of(bus: &dyn Probe, expected: Expected<'_>, backlights: &[u8]) -> Result<Self> {
        let Expected { target, is_native } = expected;
        let mut unreadable = vec![Target::UNREADABLE];
        unreadable.extend(is_native.then_some(target.address));
        let mut addresses: Vec<u8> =
            Expander::Pcf8574.addresses().iter().cloned().flatten().collect();
        addresses.sort_by_key(|&address| address != target.address);

        let mut survey = Self { bus: target.bus.clone(), found: BTreeMap::new() };
        let mut first_bytes = Vec::new();
        for address in addresses {
            if !survey.select(bus, address) {
                continue;
            }
            let outcome = if unreadable.contains(&address) {
                bus.write_quick(address)
            } else {
                let byte = bus.read(address, None);
                first_bytes.push(byte.as_ref().ok().copied());
                byte.map(drop)
            };
            match outcome {
                // Each time-out takes a second, so the first one ends the survey.
                Err(error) if is_stall(&error) && survey.answering().is_empty() => {
                    bail!(StuckBus { bus: survey.bus, wires: "SDA or SCL" })
                }
                Err(error) if is_stall(&error) => break,
                outcome => survey.note(address, outcome),
            }
        }
        // SDA that is held low looks like an acknowledgement, and like a zero in every bit.
        if !first_bytes.is_empty() && first_bytes.iter().all(|&byte| byte == Some(0)) {
            bail!(StuckBus { bus: survey.bus, wires: "SDA" });
        }

        if unreadable.iter().any(|address| survey.found.contains_key(address)) {
            for &address in backlights {
                if survey.select(bus, address) {
                    survey.note(address, bus.write_quick(address));
                }
            }
        }
        survey.identify_mcps(bus);
        Ok(survey)
    }

    pub fn answers_at(&self, address: u8) -> bool {
        matches!(self.found.get(&address), Some(Presence::Answers | Presence::Identified(_)))
    }

    pub fn answering(&self) -> Vec<u8> {
        self.found.keys().copied().filter(|&address| self.answers_at(address)).collect()
    }

    /// Returns the expander at `address`, if reads have shown which it is.
    pub fn expander_at(&self, address: u8) -> Option<Expander> {
        match self.found.get(&address)? {
            Presence::Identified(expander) => Some(*expander),
            _ => None,
        }
    }

    /// Returns whether `address` can be probed, and notes it if a kernel driver owns it.
    fn select(&mut self, bus: &dyn Probe, address: u8) -> bool {
        let Err(error) = bus.select(address) else { return true };
        if errno(&error) == Errno::EBUSY {
            self.found.insert(address, Presence::OwnedByKernel);
        }
        false
    }

    fn note(&mut self, address: u8, outcome: io::Result<()>) {
        let presence = match outcome {
            Ok(()) => Presence::Answers,
            Err(error) if errno(&error) == Errno::EOPNOTSUPP => Presence::Unknown,
            Err(_) => return,
        };
        self.found.insert(address, presence);
    }

    fn identify_mcps(&mut self, bus: &dyn Probe) {
        for address in Expander::Mcp23017.addresses().iter().cloned().flatten() {
            let mut bytes = [0; identify::READ_LENGTH];
            if self.answers_at(address) && bus.read_long(address, &mut bytes).is_ok() {
                if let Some(expander) = identify::mcp(&bytes) {
                    self.found.insert(address, Presence::Identified(expander));
                }
            }
        }
    }
}

/// Whether the adapter could not carry out a transfer at all. Drivers report that as a time-out, as
/// lost arbitration or as a busy bus.
fn is_stall(error: &io::Error) -> bool {
    matches!(errno(error), Errno::ETIMEDOUT | Errno::EAGAIN | Errno::EBUSY)
}

/// The error for a bus on which something holds a wire low.
#[derive(Debug)]
pub struct StuckBus {
    bus: PathBuf,
    /// The wire or wires that may be the one.
    wires: &'static str,
}

impl fmt::Display for StuckBus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} is stuck, because something holds {} low; look for a short or a wire on the wrong \
             pin, and check that the panel has its supply",
            self.bus.display(),
            self.wires
        )
    }
}

impl Error for StuckBus {}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::bus::i2c::Call;

    /// A bus on which either the selection of an address fails, or else every message does.
    enum Failing {
        Selection(Errno),
        Message(Errno),
    }

    impl I2c for Failing {
        fn write(&self, _: u8, _: Call, _: &[u8]) -> io::Result<usize> {
            panic!("a survey writes no data")
        }

        fn read(&self, address: u8, _: Option<u8>) -> io::Result<u8> {
            self.write_quick(address).map(|()| 0xFF)
        }

        fn now(&self) -> Duration {
            Duration::ZERO
        }

        fn wait_until(&self, _: Duration) {}
    }

    impl Probe for Failing {
        fn select(&self, _: u8) -> io::Result<()> {
            if let Self::Selection(errno) = *self { Err(errno.into()) } else { Ok(()) }
        }

        fn write_quick(&self, _: u8) -> io::Result<()> {
            if let Self::Message(errno) = *self { Err(errno.into()) } else { Ok(()) }
        }

        fn read_long(&self, address: u8, _: &mut [u8]) -> io::Result<()> {
            self.write_quick(address)
        }
    }

    fn presence(bus: Failing) -> Result<Option<Presence>> {
        let target = Target { bus: Target::USUAL_BUS.into(), address: 0x27 };
        let survey = Survey::of(&bus, Expected { target: &target, is_native: false }, &[])?;
        Ok(survey.found.get(&target.address).copied())
    }

    #[test]
    fn only_a_refused_address_means_a_kernel_driver() {
        let owned = presence(Failing::Selection(Errno::EBUSY)).unwrap();
        assert_eq!(owned, Some(Presence::OwnedByKernel));
        assert!(presence(Failing::Message(Errno::EBUSY)).unwrap_err().is::<StuckBus>());
        assert_eq!(presence(Failing::Message(Errno::EOPNOTSUPP)).unwrap(), Some(Presence::Unknown));
        assert_eq!(presence(Failing::Message(Errno::ENXIO)).unwrap(), None);
    }
}
