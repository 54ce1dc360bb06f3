//! A simulated panel that follows the real clock, so that another process can drive it. The system
//! test connects it to the GPIO and I2C drivers of a kernel in a virtual machine (the guest).

use std::{cell::RefCell, io, time::Instant};

use lcd::internals::{
    Call, Circuit, Clock, Conditions, Config, Hardware, I2c, I2cBus, ModelId, Pin, Probe, Width,
    Wiring,
};

pub struct LivePanel {
    circuit: Circuit,
    /// The config that gives the size of the panel and, for an I2C panel, the board and its wiring.
    config: Config,
    updated_at: Instant,
}

impl LivePanel {
    /// Returns a powered but uninitialised panel. `config` is the text of a config file.
    pub fn new(config: &str) -> Self {
        let hardware = Hardware::cold(ModelId::Hd44780);
        Self {
            circuit: Circuit::new(hardware, Width::Four, conditions("")),
            config: Config::of_text(config).unwrap(),
            updated_at: Instant::now(),
        }
    }

    /// Replaces the conditions with `words`, which has the syntax of `--sim`, such as `stuck=d5:1`
    /// or `power-cycle`.
    pub fn set_conditions(&mut self, words: &str) {
        self.circuit = Circuit::new(self.circuit.hardware.clone(), Width::Four, conditions(words));
    }

    /// Advances the circuit's clock by the real time since the last call, and returns the circuit.
    fn circuit(&mut self) -> &mut Circuit {
        let now = Instant::now();
        self.circuit.wait_until(self.circuit.now() + (now - self.updated_at));
        self.updated_at = now;
        &mut self.circuit
    }

    pub fn set_level(&mut self, pin: Pin, high: bool) {
        self.circuit().set_level(pin, high).unwrap();
    }

    pub fn set_driven(&mut self, pin: Pin, is_driven: bool) {
        self.circuit().set_driven(pin, is_driven).unwrap();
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

    /// Performs one I2C message. A write sends `bytes`, and a read fills `bytes`.
    pub fn message(&mut self, address: u8, is_read: bool, bytes: &mut [u8]) -> io::Result<()> {
        self.circuit();
        let Wiring::I2c(wiring) = &self.config.wiring else {
            return Err(io::ErrorKind::NotConnected.into());
        };
        let bus = RefCell::new(I2cBus::new(&mut self.circuit, wiring, None));
        if is_read {
            bus.read_long(address, bytes)
        } else {
            bus.write(address, Call::Plain, bytes).map(drop)
        }
    }

    /// Returns the rows that the display shows, without trailing blanks. `#` stands for any code
    /// that is not ASCII, and `░` for a cell that the controller does not drive.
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

/// Parses `words`, with the controller at its nominal 270 kHz instead of the slowest speed. That
/// leaves a margin, because the guest measures time less exactly than a real board.
fn conditions(words: &str) -> Conditions {
    format!("khz=270,{words}").parse().unwrap()
}
