//! Reads from and writes to one I2C chip. A long write is split into messages that the adapter (the
//! host's I2C controller) can carry.

use std::{io, time::Duration};

use anyhow::{Result, anyhow};
use nix::errno::Errno;

use super::{Call, I2c, Probe, Target};

/// The most bytes to send in one message. USB-to-I2C bridges refuse or truncate long messages, and
/// some do so from a length of 27 bytes.
const LONGEST_MESSAGE: usize = 24;

/// A chip on a bus.
pub struct Device<'a> {
    bus: &'a dyn I2c,
    pub target: Target,
    /// The fastest kind of write call that the adapter has not yet rejected as unsupported.
    call: Call,
}

impl<'a> Device<'a> {
    pub fn new(bus: &'a dyn I2c, target: Target) -> Self {
        Self { bus, target, call: Call::Plain }
    }

    /// Sends `bytes` to the chip, in as many messages as necessary.
    ///
    /// The chip must store successive bytes in `registers` in rotation: with registers A and B, the
    /// bytes go to A, B, A, B and so on. Each message therefore starts with the address of the
    /// register for its first byte. For a chip without registers, `registers` is empty and only
    /// `bytes` are sent.
    pub fn write(&mut self, registers: &[u8], bytes: &[u8]) -> Result<()> {
        let mut sent = 0;
        while sent < bytes.len() {
            let mut message = Vec::new();
            if !registers.is_empty() {
                message.push(registers[sent % registers.len()]);
            }
            let room = match self.call {
                Call::Plain | Call::SmbusBlock => LONGEST_MESSAGE - message.len(),
                Call::SmbusByte => 1,
            };
            let end = bytes.len().min(sent + room);
            message.extend(&bytes[sent..end]);
            match self.bus.write(self.target.address, self.call, &message) {
                Ok(taken) if taken == message.len() => sent = end,
                // A short count means that the chip did not acknowledge one of the bytes.
                Ok(_) => return Err(self.explain(&Errno::EREMOTEIO.into())),
                Err(error) => self.fall_back(&error)?,
            }
        }
        Ok(())
    }

    pub fn read(&self, register: Option<u8>) -> Result<u8> {
        self.bus.read(self.target.address, register).map_err(|error| self.explain(&error))
    }

    pub fn now(&self) -> Duration {
        self.bus.now()
    }

    pub fn wait_until(&self, deadline: Duration) {
        self.bus.wait_until(deadline);
    }

    /// Switches to the next slower kind of call if `error` means that the adapter does not support
    /// the current one. Fails for any other error, or if there is no slower call.
    fn fall_back(&mut self, error: &io::Error) -> Result<()> {
        self.call = match (errno(error), self.call) {
            (Errno::EOPNOTSUPP, Call::Plain) => Call::SmbusBlock,
            (Errno::EOPNOTSUPP, Call::SmbusBlock) => Call::SmbusByte,
            _ => return Err(self.explain(error)),
        };
        Ok(())
    }

    fn explain(&self, error: &io::Error) -> anyhow::Error {
        let target = &self.target;
        match errno(error) {
            // Adapters differ in how they report a missing acknowledgement.
            Errno::ENXIO | Errno::EREMOTEIO | Errno::EIO => anyhow!(
                "nothing answers at {target}; check the wiring, and run `lcd doctor` to see which \
                 addresses answer"
            ),
            _ => anyhow!(
                "cannot talk to {target}: {error}; check SDA, SCL and the supply, and run `lcd \
                 doctor` to see which addresses answer"
            ),
        }
    }
}

/// Selects the address of `target`, and explains why if that fails.
pub fn claim(bus: &dyn Probe, target: &Target) -> Result<()> {
    bus.select(target.address).map_err(|error| match errno(&error) {
        Errno::EBUSY => anyhow!(
            "{} owns {target}, so the chip there may not be the panel's; run `lcd doctor` to see \
             which addresses answer",
            target.owner()
        ),
        _ => anyhow!("cannot use {target}: {error}; check `bus` under [i2c]"),
    })
}

pub(super) fn errno(error: &io::Error) -> Errno {
    Errno::from_raw(error.raw_os_error().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An adapter that accepts at most the given number of bytes of each message, and reports no
    /// error.
    struct Truncating(usize);

    impl I2c for Truncating {
        fn write(&self, _: u8, _: Call, bytes: &[u8]) -> io::Result<usize> {
            Ok(bytes.len().min(self.0))
        }
        fn read(&self, _: u8, _: Option<u8>) -> io::Result<u8> {
            Ok(0)
        }
        fn now(&self) -> Duration {
            Duration::ZERO
        }
        fn wait_until(&self, _: Duration) {}
    }

    #[test]
    fn a_write_that_takes_fewer_bytes_than_it_was_given_is_an_error() {
        let write = |most: usize| {
            let target = Target { bus: Target::USUAL_BUS.into(), address: 0x27 };
            Device::new(&Truncating(most), target).write(&[], &[1, 2, 3])
        };
        write(3).unwrap();
        for most in [0, 2] {
            assert!(
                write(most).unwrap_err().to_string().contains("nothing answers at address 0x27")
            );
        }
    }
}
