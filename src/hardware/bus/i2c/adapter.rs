//! Access to a real I2C bus through the kernel's /dev/i2c-N.

use std::{
    cell::{Cell, RefCell, RefMut},
    io,
    path::Path,
    time::Duration,
};

use anyhow::{Result, anyhow};
use i2cdev::{
    core::{I2CDevice, I2CMessage, I2CTransfer},
    linux::{LinuxI2CDevice, LinuxI2CMessage},
};

use super::{Call, I2c, Probe};
use crate::hardware::bus::{Clock, SystemClock, open_node};

/// An open /dev/i2c-N.
pub struct Adapter {
    device: RefCell<LinuxI2CDevice>,
    /// The chip address that is currently selected on `device`. The kernel sends messages there.
    address: Cell<u8>,
    clock: RefCell<SystemClock>,
}

impl Adapter {
    pub fn open(bus: &Path) -> Result<Self> {
        // The i2cdev crate insists on an address. No kernel driver can own this one, which is the
        // general call, and nothing is sent to it.
        const NO_CHIP: u8 = 0;
        let device = LinuxI2CDevice::new(bus, NO_CHIP.into()).map_err(|error| {
            // `open_node` has the advice for a node that is missing or not permitted.
            let advice = "check `bus` under [i2c]";
            open_node(bus)
                .err()
                .unwrap_or(anyhow!("cannot use {}: {error}; {advice}", bus.display()))
        })?;
        Ok(Self {
            device: device.into(),
            address: NO_CHIP.into(),
            clock: SystemClock::start().into(),
        })
    }

    fn device_at(&self, address: u8) -> io::Result<RefMut<'_, LinuxI2CDevice>> {
        let mut device = self.device.borrow_mut();
        if self.address.get() != address {
            device.set_slave_address(address.into())?;
            self.address.set(address);
        }
        Ok(device)
    }
}

impl I2c for Adapter {
    fn write(&self, address: u8, call: Call, bytes: &[u8]) -> io::Result<usize> {
        let mut device = self.device_at(address)?;
        // The SMBus calls take a command byte and then data. The command is simply the first byte
        // on the wire, so passing our first byte as the command sends the same message.
        match (call, bytes) {
            (Call::Plain, _) | (_, []) => {
                // Use `transfer`, because the `write` of the i2cdev crate discards the kernel's
                // count of bytes. `transfer` returns the number of messages sent, which some
                // adapters report as 0 when the chip does not acknowledge.
                let messages = device.transfer(&mut [LinuxI2CMessage::write(bytes)])?;
                return Ok(if messages == 1 { bytes.len() } else { 0 });
            }
            (_, &[only]) => device.smbus_write_byte(only)?,
            (_, &[first, second]) => device.smbus_write_byte_data(first, second)?,
            (_, [first, rest @ ..]) => device.smbus_write_i2c_block_data(*first, rest)?,
        }
        Ok(bytes.len())
    }

    fn read(&self, address: u8, register: Option<u8>) -> io::Result<u8> {
        let mut device = self.device_at(address)?;
        Ok(match register {
            Some(register) => device.smbus_read_byte_data(register),
            None => device.smbus_read_byte(),
        }?)
    }

    fn now(&self) -> Duration {
        self.clock.borrow().now()
    }

    fn wait_until(&self, deadline: Duration) {
        self.clock.borrow_mut().wait_until(deadline);
    }
}

impl Probe for Adapter {
    fn select(&self, address: u8) -> io::Result<()> {
        self.device_at(address).map(drop)
    }

    fn write_quick(&self, address: u8) -> io::Result<()> {
        Ok(self.device_at(address)?.smbus_write_quick(false)?)
    }

    fn read_long(&self, address: u8, bytes: &mut [u8]) -> io::Result<()> {
        match self.device_at(address)?.transfer(&mut [LinuxI2CMessage::read(bytes)])? {
            1 => Ok(()),
            _ => Err(io::ErrorKind::UnexpectedEof.into()),
        }
    }
}
