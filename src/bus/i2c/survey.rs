//! Finding out which addresses answer, without changing anything there.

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
    /// Something holds SDA or SCL low, so nothing can be known.
    BusStuck,
    /// The adapter lacks the kind of message that may safely be sent to this address.
    Unknown,
}

/// What is on one bus.
#[derive(Clone, Debug)]
pub struct Survey {
    pub bus: PathBuf,
    pub found: BTreeMap<u8, Presence>,
}

impl Survey {
    /// Looks at every address that a panel can have, and never reads at `native` or at 0x3E. Only
    /// where such a panel may be does it go on to the addresses of `backlights`.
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

/// From the outcome of claiming an address, and within it that of a transfer.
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
