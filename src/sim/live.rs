//! The simulated panel on the real clock, for a host that is not this process. The system test puts
//! it behind the GPIO and I2C drivers of a guest kernel.

use std::{cell::RefCell, io, time::Instant};

use super::{Circuit, Conditions, Hardware, I2cBus};
use crate::{
    bus::{
        Clock,
        i2c::{Call, I2c},
    },
    config::Config,
    hd44780::{Model, Pin, Width},
};

pub struct LivePanel {
    circuit: Circuit,
    /// The size of the panel and, if it is on I2C, its backpack.
    config: Config,
    updated_at: Instant,
}

impl LivePanel {
    /// A cold panel that `config` describes.
    pub fn new(config: &str) -> Self {
        let hardware = Hardware::cold(Model::Hd44780);
        Self {
            circuit: Circuit::new(hardware, Width::Four, conditions("")),
            config: Config::of_text(config).unwrap(),
            updated_at: Instant::now(),
        }
    }

    /// Takes the words of `--sim`, such as `stuck=d5:1` or `power-cycle`, in place of earlier ones.
    pub fn set_conditions(&mut self, words: &str) {
        self.circuit = Circuit::new(self.circuit.hardware.clone(), Width::Four, conditions(words));
    }

    /// The circuit, with its clock moved on by the real time that has passed.
    fn circuit(&mut self) -> &mut Circuit {
        let now = Instant::now();
        self.circuit.wait_until(self.circuit.now() + (now - self.updated_at));
        self.updated_at = now;
        &mut self.circuit
    }

    pub fn set_level(&mut self, pin: Pin, high: bool) {
        self.circuit().change(|host| host.set_level(pin, high)).unwrap();
    }

    pub fn set_driven(&mut self, pin: Pin, is_driven: bool) {
        let bit = pin.data_bit();
        let driven = self.circuit.hardware.host.driven & !bit | if is_driven { bit } else { 0 };
        self.circuit().change(|host| host.driven = driven).unwrap();
    }

    pub fn level(&mut self, pin: Pin) -> bool {
        let host = self.circuit.hardware.host;
        match pin {
            Pin::E => host.e[0],
            Pin::E2 => host.e[1],
            Pin::Rs => host.rs,
            Pin::Rw => host.rw,
            _ => self.circuit().sense() & pin.data_bit() != 0,
        }
    }

    /// Carries one I2C message, which fills `bytes` if it is a read.
    pub fn message(&mut self, address: u8, is_read: bool, bytes: &mut [u8]) -> io::Result<()> {
        self.circuit();
        let wiring = self.config.i2c().ok_or(io::ErrorKind::NotConnected)?;
        let bus = RefCell::new(I2cBus::new(&mut self.circuit, wiring, None));
        if !is_read {
            return bus.write(address, Call::Plain, bytes).map(drop);
        }
        for byte in bytes {
            *byte = bus.read(address, None)?;
        }
        Ok(())
    }

    /// What the display shows, without trailing blanks. `#` stands for anything but ASCII, and `░`
    /// for a cell that is not driven.
    pub fn rows(&self) -> Vec<String> {
        let character = |code: &Option<u8>| match *code {
            Some(code @ b' '..=b'}') => char::from(code),
            Some(_) => '#',
            None => '░',
        };
        let codes = self.circuit.glass(self.config.profile.geometry).codes;
        let rows = codes.chunks(self.config.size().cols());
        rows.map(|row| row.iter().map(character).collect::<String>().trim_end().into()).collect()
    }
}

/// The guest measures time less exactly than a real board, so the panel gets the nominal speed.
fn conditions(words: &str) -> Conditions {
    format!("khz=270,{words}").parse().unwrap()
}
