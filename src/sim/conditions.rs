//! Parses the value of `--sim`. It is a comma-separated list that can give the panel's size, clock
//! speeds, lasting faults ([`Defect`]) and one-off faults ([`Mishap`]).

use std::{ops::Range, str::FromStr, time::Duration};

use crate::{
    config::{Board, I2cWiring},
    hardware::hd44780::{Geometry, Pin},
    sys::uptime::Uptime,
};

/// Something that is wrong with the wiring or the panel for as long as a command runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defect {
    Stuck {
        pin: Pin,
        high: bool,
    },
    /// A short circuit between two data lines. If either line is low, both are low.
    Short(Pin, Pin),
    Unplugged,
    Hung,
    /// The address of a DDRAM byte that always reads as zero.
    DeadCell(u8),
}

/// Something that happens to the panel once, before a command takes the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mishap {
    /// One spurious pulse on E, with these levels on RS and on the data lines.
    Glitch {
        rs: bool,
        data: u8,
    },
    PowerCycle,
}

/// The wire of the I2C bus that something holds low.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeldLow {
    Sda,
    Scl,
}

/// Something that keeps frames from the panel for a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outage {
    /// The device's node is missing, so a command fails before it draws.
    Missing,
    /// The record cannot be saved.
    Full,
    /// Each frame breaks off after this many pin changes or I2C bytes.
    Cut(u32),
    Held(HeldLow),
}

#[derive(Clone, Copy, Debug)]
pub enum Touch {
    /// A button is held for at least this long.
    Press(Duration),
    /// A knob is turned by this many clicks to the right.
    Turn(i16),
}

/// The properties of the simulated panel and bus, and the faults to inject.
#[derive(Clone, Debug)]
pub struct Conditions {
    /// Overrides the config's size.
    pub geometry: Option<Geometry>,
    pub khz: u32,
    /// The time of Return Home, where that does not follow from the oscillator.
    pub home: Option<Duration>,
    /// The time of Clear Display, where that does not follow from the oscillator.
    pub clear: Option<Duration>,
    pub i2c_khz: u32,
    /// The length in bytes of the longest message that the I2C adapter accepts.
    pub i2c_max: usize,
    pub smbus_only: bool,
    /// The board that is really on the I2C bus. `None` means the one that the config describes.
    pub board: Option<Box<I2cWiring>>,
    pub held_low: Option<HeldLow>,
    /// The I2C addresses that kernel drivers own.
    pub owned: Vec<u8>,
    pub defects: Vec<Defect>,
    pub mishaps: Vec<Mishap>,
    pub outages: Vec<(Outage, Range<Uptime>)>,
    /// What is done to the buttons and knobs, in order, each with its lower-case name.
    pub touches: Vec<(String, Touch)>,
    /// The frame is aborted after this many pin changes or I2C bytes, as if the `lcd` process had
    /// been killed.
    pub cut_after: Option<u32>,
    /// The power is cut and restored after this many pin changes or I2C bytes.
    pub power_cycle_after: Option<u32>,
}

const SLOWEST_KHZ: u32 = 190;

impl Default for Conditions {
    /// Returns the hardest case for the driver: the slowest controller that the datasheets allow,
    /// on the fastest I2C bus.
    fn default() -> Self {
        Self {
            geometry: None,
            khz: SLOWEST_KHZ,
            home: None,
            clear: None,
            i2c_khz: 400,
            i2c_max: 8192,
            smbus_only: false,
            board: None,
            held_low: None,
            owned: Vec::new(),
            defects: Vec::new(),
            mishaps: Vec::new(),
            outages: Vec::new(),
            touches: Vec::new(),
            cut_after: None,
            power_cycle_after: None,
        }
    }
}

const CHOICES: &str = "give a size such as 16x2 or 16x1split, or any of khz=N, home-us=N, \
                       clear-us=N, stuck=PIN:0|1, short=PIN:PIN, \
                       unplugged, hung, dead-cell=HEX, glitch=RS:HEX, power-cycle[=N], \
                       cut=N, outage=KIND:FROM:UNTIL, \
                       press=NAME[:TIME], turn=NAME:CLICKS, i2c-khz=N, i2c-max=N, smbus, \
                       board=NAME[:HEX], owned=HEX, sda-low and scl-low";

impl Conditions {
    /// Whether the panel has been given a defect or a speed, which only a read can show.
    pub fn need_reads(&self) -> bool {
        !self.defects.is_empty() || self.khz != SLOWEST_KHZ || self.home.or(self.clear).is_some()
    }

    /// Returns the outage that there is at this moment, if any.
    pub fn outage(&self) -> Option<Outage> {
        let now = Uptime::now();
        self.outages.iter().find(|(_, time)| time.contains(&now)).map(|&(outage, _)| outage)
    }

    fn add(&mut self, word: &str) -> Option<()> {
        let (name, value) = word.split_once('=').unwrap_or((word, ""));
        let (first, second) = value.split_once(':').unwrap_or((value, ""));
        match name {
            "khz" => self.khz = speed(value)?,
            "home-us" => self.home = Some(micros(value)?),
            "clear-us" => self.clear = Some(micros(value)?),
            "i2c-khz" => self.i2c_khz = speed(value)?,
            "i2c-max" => self.i2c_max = value.parse().ok()?,
            "smbus" => self.smbus_only = true,
            "board" => self.board = Some(board(first, second)?.into()),
            "owned" => self.owned.push(hex(value)?),
            "sda-low" => self.held_low = Some(HeldLow::Sda),
            "scl-low" => self.held_low = Some(HeldLow::Scl),
            "cut" => self.cut_after = Some(value.parse().ok()?),
            "outage" => self.outages.push(outage(first, second)?),
            "press" => self.touches.push(press(value)),
            "turn" => {
                let (name, clicks) = value.rsplit_once(':')?;
                self.touches.push((name.into(), Touch::Turn(clicks.parse().ok()?)));
            }
            "stuck" => self.defects.push(Defect::Stuck { pin: pin(first)?, high: level(second)? }),
            "short" => self.defects.push(Defect::Short(data_pin(first)?, data_pin(second)?)),
            "unplugged" => self.defects.push(Defect::Unplugged),
            "hung" => self.defects.push(Defect::Hung),
            "dead-cell" => self.defects.push(Defect::DeadCell(hex(value)?)),
            "glitch" => self.mishaps.push(Mishap::Glitch { rs: level(first)?, data: hex(second)? }),
            "power-cycle" if value.is_empty() => self.mishaps.push(Mishap::PowerCycle),
            "power-cycle" => self.power_cycle_after = Some(value.parse().ok()?),
            // These values only switch the simulator on, as in `LCD_SIM=1`, and set no condition.
            "" | "1" | "true" | "yes" | "on" => {}
            _ => return None,
        }
        Some(())
    }
}

/// Parses `NAME` or `NAME:TIME`. A name may itself have a colon in it.
fn press(value: &str) -> (String, Touch) {
    match value.rsplit_once(':').map(|(name, time)| (name, humantime::parse_duration(time))) {
        Some((name, Ok(time))) => (name.into(), Touch::Press(time)),
        _ => (value.into(), Touch::Press(Duration::ZERO)),
    }
}

/// `times` is `FROM:UNTIL`, which both count from now.
fn outage(kind: &str, times: &str) -> Option<(Outage, Range<Uptime>)> {
    let outage = match kind {
        "missing" => Outage::Missing,
        "full" => Outage::Full,
        "silent" => Outage::Cut(0),
        "loose" => Outage::Cut(25),
        "sda-low" => Outage::Held(HeldLow::Sda),
        "scl-low" => Outage::Held(HeldLow::Scl),
        _ => return None,
    };
    let moment = |time| Some(Uptime::now() + humantime::parse_duration(time).ok()?);
    let (from, until) = times.split_once(':')?;
    Some((outage, moment(from)?..moment(until)?))
}

/// An empty `address` means the board's usual one.
fn board(name: &str, address: &str) -> Option<I2cWiring> {
    let board = Board::named(name).ok()?;
    let address = if address.is_empty() { board.address } else { hex(address)? };
    Some(I2cWiring::of_board(board, address))
}

fn pin(key: &str) -> Option<Pin> {
    Pin::all().find(|pin| pin.key() == key)
}

fn data_pin(key: &str) -> Option<Pin> {
    pin(key).filter(|pin| Pin::DATA.contains(pin))
}

fn level(digit: &str) -> Option<bool> {
    match digit {
        "0" => Some(false),
        "1" => Some(true),
        _ => None,
    }
}

fn hex(digits: &str) -> Option<u8> {
    u8::from_str_radix(digits.trim_start_matches("0x"), 16).ok()
}

fn micros(digits: &str) -> Option<Duration> {
    Some(Duration::from_micros(digits.parse::<u32>().ok()?.into()))
}

fn speed(digits: &str) -> Option<u32> {
    digits.parse().ok().filter(|khz| (1..=3400).contains(khz))
}

impl FromStr for Conditions {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut conditions = Self::default();
        for word in text.to_lowercase().split(',').map(str::trim) {
            if conditions.add(word).is_some() {
                continue;
            }
            if !word.starts_with(|first: char| first.is_ascii_digit()) {
                return Err(format!("`{word}` is not a simulator setting; {CHOICES}"));
            }
            conditions.geometry = Some(match word.strip_suffix("split") {
                Some(size) => Geometry::split(size.parse()?)?,
                None => Geometry::plain(word.parse()?),
            });
        }
        Ok(conditions)
    }
}
