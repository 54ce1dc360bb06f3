//! The kernel's /dev/i2c-N.

use std::{io, path::Path, time::Duration};

use anyhow::{Result, anyhow};
use i2cdev::{core::I2CDevice, linux::LinuxI2CDevice};

use super::{Call, Expander, Target, Wire};
use crate::bus::{Clock, SystemClock};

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
}

impl Clock for Adapter {
    fn now(&self) -> Duration {
        self.clock.now()
    }

    fn wait_until(&mut self, deadline: Duration) {
        self.clock.wait_until(deadline);
    }
}

impl Wire for Adapter {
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Answers,
    OwnedByKernel,
}

/// Looks, by reading only, at every address that an expander can have.
pub fn survey(bus: &Path) -> Vec<(u8, Presence)> {
    let look = |address| match Adapter::connect(bus, address).and_then(|mut it| it.read(None)) {
        Ok(_) => Some((address, Presence::Answers)),
        Err(error) if error.kind() == io::ErrorKind::ResourceBusy => {
            Some((address, Presence::OwnedByKernel))
        }
        Err(_) => None,
    };
    Expander::Pcf8574.addresses().iter().cloned().flatten().filter_map(look).collect()
}
