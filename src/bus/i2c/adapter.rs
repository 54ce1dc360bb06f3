//! The kernel's /dev/i2c-N.

use std::{io, path::Path, time::Duration};

use anyhow::{Result, anyhow};
use i2cdev::{core::I2CDevice, linux::LinuxI2CDevice};

use super::{Call, Expander, I2c, Target};
use crate::bus::{Clock, SystemClock, numbered_nodes};

/// A real bus.
pub struct Adapter {
    device: LinuxI2CDevice,
    clock: SystemClock,
}

impl Adapter {
    pub fn open(target: &Target) -> Result<Self> {
        Self::connect(&target.bus, target.address).map_err(|error| match error.kind() {
            io::ErrorKind::ResourceBusy => anyhow!(
                "a kernel driver owns {target}; it offers the expander as a gpiochip, so describe \
                 the panel under [gpio], or unbind that driver"
            ),
            _ => anyhow!("cannot use {target}: {error}; check `bus` under [i2c]"),
        })
    }

    fn connect(bus: &Path, address: u8) -> io::Result<Self> {
        Ok(Self { device: LinuxI2CDevice::new(bus, address.into())?, clock: SystemClock::start() })
    }

    fn probe(&mut self, address: u8) -> io::Result<()> {
        if address == Target::UNREADABLE {
            // The address alone, with nothing after it.
            return Ok(self.device.smbus_write_quick(false)?);
        }
        self.read(None).map(drop)
    }
}

impl Clock for Adapter {
    fn now(&self) -> Duration {
        self.clock.now()
    }

    fn wait_until(&mut self, deadline: Duration) {
        self.clock.wait_until(deadline);
    }
}

impl I2c for Adapter {
    fn write(&mut self, call: Call, bytes: &[u8]) -> io::Result<()> {
        // An SMBus command byte is simply the first byte on the wire.
        Ok(match (call, bytes) {
            (Call::Plain, _) | (_, []) => self.device.write(bytes),
            (_, &[only]) => self.device.smbus_write_byte(only),
            (_, &[first, second]) => self.device.smbus_write_byte_data(first, second),
            (_, [first, rest @ ..]) => self.device.smbus_write_i2c_block_data(*first, rest),
        }?)
    }

    fn read(&mut self, register: Option<u8>) -> io::Result<u8> {
        Ok(match register {
            Some(register) => self.device.smbus_read_byte_data(register),
            None => self.device.smbus_read_byte(),
        }?)
    }
}

/// What was found at an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Answers,
    OwnedByKernel,
    /// Something holds SDA or SCL low, so nothing can be known.
    BusStuck,
}

/// Looks at every address that an expander can have, and changes nothing there.
pub fn survey(bus: &Path) -> Vec<(u8, Presence)> {
    let mut found = Vec::new();
    for address in Expander::Pcf8574.addresses().iter().cloned().flatten() {
        let connection = Adapter::connect(bus, address);
        if let Some(presence) = presence(connection.map(|mut adapter| adapter.probe(address))) {
            found.push((address, presence));
        }
    }
    found
}

/// From the outcome of claiming an address, and within it that of a transfer.
fn presence(outcome: io::Result<io::Result<()>>) -> Option<Presence> {
    match outcome {
        Ok(Ok(())) => Some(Presence::Answers),
        Ok(Err(error)) if error.kind() == io::ErrorKind::ResourceBusy => Some(Presence::BusStuck),
        Err(error) if error.kind() == io::ErrorKind::ResourceBusy => Some(Presence::OwnedByKernel),
        _ => None,
    }
}

/// Every backpack that answers on bus 1, which is a Pi's header, or else on any other bus.
pub fn find_backpacks() -> Vec<Target> {
    let mut targets = Vec::new();
    for bus in numbered_nodes("i2c-") {
        let mut here = Vec::new();
        for (address, presence) in survey(&bus) {
            if presence == Presence::Answers {
                here.push(Target { bus: bus.clone(), address });
            }
        }
        if bus == Path::new(Target::USUAL_BUS) && !here.is_empty() {
            return here;
        }
        // A bus with nothing on it, as an unused HDMI port's, may answer everywhere.
        if here.len() < 8 {
            targets.extend(here);
        }
    }
    targets
}

#[cfg(test)]
mod tests {
    use nix::errno::Errno;

    use super::*;

    #[test]
    fn only_a_refused_address_means_a_kernel_driver() {
        assert_eq!(presence(Err(Errno::EBUSY.into())), Some(Presence::OwnedByKernel));
        assert_eq!(presence(Ok(Err(Errno::EBUSY.into()))), Some(Presence::BusStuck));
        assert_eq!(presence(Ok(Err(Errno::ENXIO.into()))), None);
    }
}
