//! Probes an I2C bus to find which addresses answer, without changing the state of any chip.

use std::{
    collections::BTreeMap,
    io,
    path::{Path, PathBuf},
};

use nix::errno::Errno;

use super::{Adapter, Expander, I2c, Target, device::errno};

/// What was found at an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Answers,
    OwnedByKernel,
    /// Something holds SDA or SCL low, so the address cannot be probed.
    BusStuck,
    /// The adapter does not support the kind of probe that is safe for this address.
    Unknown,
}

/// The result of probing one bus. `found` has no entry for an address where nothing answered.
#[derive(Clone, Debug)]
pub struct Survey {
    pub bus: PathBuf,
    pub found: BTreeMap<u8, Presence>,
}

impl Survey {
    /// Probes every address that a panel can have.
    ///
    /// Most addresses are probed with a read. A read can hang a controller that has its own I2C
    /// interface, so an empty write is used at 0x3E and at `native`, the configured address of such
    /// a controller. The addresses in `backlights`, which belong to the backlight chips of those
    /// panels, are probed only if 0x3E or `native` may be occupied.
    pub fn of(bus: &Path, native: Option<u8>, backlights: &[u8]) -> Self {
        let mut survey = Self { bus: bus.into(), found: BTreeMap::new() };
        let unreadable = [Target::UNREADABLE, native.unwrap_or(Target::UNREADABLE)];
        for address in Expander::Pcf8574.addresses().iter().cloned().flatten() {
            survey.look_at(address, !unreadable.contains(&address));
        }
        if unreadable.iter().any(|address| survey.found.contains_key(address)) {
            for &address in backlights {
                survey.look_at(address, false);
            }
        }
        survey
    }

    pub fn answers_at(&self, address: u8) -> bool {
        self.found.get(&address) == Some(&Presence::Answers)
    }

    pub fn answering(&self) -> Vec<u8> {
        self.found.keys().copied().filter(|&address| self.answers_at(address)).collect()
    }

    fn look_at(&mut self, address: u8, may_read: bool) {
        let claim = Adapter::claim(&Target { bus: self.bus.clone(), address });
        let outcome = claim.map(|adapter| {
            if may_read { adapter.read(address, None).map(drop) } else { adapter.probe(address) }
        });
        if let Some(presence) = presence(outcome) {
            self.found.insert(address, presence);
        }
    }
}

/// Interprets the outcome of a probe. The outer result comes from selecting the address in the
/// kernel, and the inner one from the message sent to it. `None` means that no chip was found.
fn presence(outcome: io::Result<io::Result<()>>) -> Option<Presence> {
    match outcome {
        Ok(Ok(())) => Some(Presence::Answers),
        Ok(Err(error)) if errno(&error) == Errno::EBUSY => Some(Presence::BusStuck),
        Ok(Err(error)) if errno(&error) == Errno::EOPNOTSUPP => Some(Presence::Unknown),
        Err(error) if errno(&error) == Errno::EBUSY => Some(Presence::OwnedByKernel),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_refused_address_means_a_kernel_driver() {
        assert_eq!(presence(Err(Errno::EBUSY.into())), Some(Presence::OwnedByKernel));
        assert_eq!(presence(Ok(Err(Errno::EBUSY.into()))), Some(Presence::BusStuck));
        assert_eq!(presence(Ok(Err(Errno::EOPNOTSUPP.into()))), Some(Presence::Unknown));
        assert_eq!(presence(Ok(Err(Errno::ENXIO.into()))), None);
    }
}
