//! The bus interface of a simulated controller. It detects edges on E, assembles nibbles into
//! bytes, and checks the times between changes against the datasheet's limits.

use std::{collections::BTreeMap, fmt, time::Duration};

use serde::{Deserialize, Serialize};

use super::{Behaviour, Conditions, Defect, registers::Registers};
use crate::hardware::hd44780::ModelId;

// The timing limits, named after their symbols in the datasheet.
const T_AS: Duration = Duration::from_nanos(100);
const T_AH: Duration = Duration::from_nanos(20);
const PW_EH: Duration = Duration::from_nanos(480);
const T_CYC_E: Duration = Duration::from_nanos(1200);
const T_DSW: Duration = Duration::from_nanos(195);
const T_H: Duration = Duration::from_nanos(10);
const T_DDR: Duration = Duration::from_nanos(360);
const BEFORE_POLL: Duration = Duration::from_micros(80);

/// A breach of the datasheets' rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TimingFault {
    Busy,
    Setup,
    Hold,
    Pulse,
    Cycle,
    DataSetup,
    EarlyRead,
    EarlyPoll,
    Contention,
    BadAddress,
    LockedUp,
}

impl fmt::Display for TimingFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Busy => "a transfer came while the controller was busy, and was lost",
            Self::Setup => "E rose too soon after RS or R/W changed",
            Self::Hold => "a line changed before E had been low for long enough",
            Self::Pulse => "the pulse on E was too short",
            Self::Cycle => "E rose again too soon",
            Self::DataSetup => "E fell too soon after the data changed",
            Self::EarlyRead => "the data lines were read before they were valid",
            Self::EarlyPoll => "the busy flag was read within 80 µs of a transfer",
            Self::Contention => "the host and the panel drove the data lines together",
            Self::BadAddress => "data went to an address that DDRAM does not have",
            Self::LockedUp => "the controller was read over I2C, which locks it until power-off",
        })
    }
}

/// The number of times that each fault has happened.
#[derive(Debug, Default)]
pub struct Faults(pub BTreeMap<TimingFault, u32>);

impl Faults {
    pub fn note_if(&mut self, happened: bool, fault: TimingFault) {
        if happened {
            *self.0.entry(fault).or_default() += 1;
        }
    }
}

/// The levels on a controller's pins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Levels {
    pub e: bool,
    pub rs: bool,
    pub rw: bool,
    pub data: u8,
}

/// The context of one change on the pins: the virtual time, the panel's properties, and
/// the place to record faults.
pub struct Moment<'a> {
    pub now: Duration,
    pub conditions: &'a Conditions,
    pub faults: &'a mut Faults,
}

impl Moment<'_> {
    /// Whether the controller stays busy for ever.
    fn is_hung(&self) -> bool {
        self.conditions.defects.contains(&Defect::Hung)
    }

    /// Notes `fault` if less than `limit` has passed since `then`.
    fn require(&mut self, then: Duration, limit: Duration, fault: TimingFault) {
        self.faults.note_if(self.now < then + limit, fault);
    }
}

/// One controller: its registers, the levels on its pins, and the times of their last changes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Interface {
    pub registers: Registers,
    levels: Levels,
    /// In 4-bit mode, the upper nibble of a byte whose lower nibble has not been transferred yet.
    first_half: Option<u8>,
    /// The byte that the controller outputs during the current read.
    answer: u8,
    /// The number of consecutive zero nibbles that have been written as instructions in 4-bit mode.
    zeros: u8,
    control_changed_at: Duration,
    data_changed_at: Duration,
    rose_at: Duration,
    fell_at: Duration,
    busy_from: Duration,
    busy_until: Duration,
}

impl Interface {
    pub fn power_up(model: ModelId, levels: Levels, now: Duration) -> Self {
        Self {
            registers: Registers::reset(model),
            levels,
            first_half: None,
            answer: 0,
            zeros: 0,
            control_changed_at: now,
            data_changed_at: now,
            rose_at: now,
            fell_at: now,
            busy_from: now,
            busy_until: now + Behaviour::of(model).power_up,
        }
    }

    pub fn levels(&self) -> Levels {
        self.levels
    }

    pub fn apply(&mut self, levels: Levels, moment: &mut Moment<'_>) {
        let before = std::mem::replace(&mut self.levels, levels);
        if (levels.rs, levels.rw) != (before.rs, before.rw) {
            moment.faults.note_if(before.e, TimingFault::Hold);
            moment.require(self.fell_at, T_AH, TimingFault::Hold);
            self.control_changed_at = moment.now;
        }
        if levels.data != before.data {
            moment.require(self.fell_at, T_H, TimingFault::Hold);
            self.data_changed_at = moment.now;
        }
        match (before.e, levels.e) {
            (false, true) => self.rise(moment),
            (true, false) => self.fall(moment),
            _ => {}
        }
    }

    /// Returns the levels that the controller drives on D7 to D0, or `None` if it is not driving
    /// them.
    pub fn output(&self) -> Option<u8> {
        let half = if self.first_half.is_some() { self.answer << 4 } else { self.answer };
        if self.levels.e && self.levels.rw { Some(half) } else { None }
    }

    /// Returns [`Self::output`] for a host that reads the lines now, and records a fault if the
    /// data is not valid yet.
    pub fn sample(&self, moment: &mut Moment<'_>) -> Option<u8> {
        self.output().inspect(|_| moment.require(self.rose_at, T_DDR, TimingFault::EarlyRead))
    }

    fn rise(&mut self, moment: &mut Moment<'_>) {
        moment.require(self.control_changed_at, T_AS, TimingFault::Setup);
        moment.require(self.rose_at, T_CYC_E, TimingFault::Cycle);
        self.rose_at = moment.now;
        if !self.levels.rw || self.first_half.is_some() {
            return;
        }
        self.answer = if self.levels.rs {
            moment.require(self.busy_until, Duration::ZERO, TimingFault::Busy);
            self.registers.prefetched()
        } else {
            moment.require(self.busy_from, BEFORE_POLL, TimingFault::EarlyPoll);
            // The busy flag clears half an oscillator cycle before the controller is really ready.
            let half_clock = Duration::from_micros(500) / moment.conditions.khz;
            let busy = moment.is_hung() || moment.now + half_clock < self.busy_until;
            u8::from(busy) << 7 | self.registers.counter()
        };
    }

    fn fall(&mut self, moment: &mut Moment<'_>) {
        moment.require(self.rose_at, PW_EH, TimingFault::Pulse);
        self.fell_at = moment.now;
        let Levels { rs, rw, data, .. } = self.levels;
        if !rw {
            moment.require(self.data_changed_at, T_DSW, TimingFault::DataSetup);
            if self.loses_write(moment) {
                return;
            }
        }
        if self.resynchronises() {
            return;
        }
        if let Some(byte) = self.assemble(data) {
            self.execute(rs, rw, byte, moment);
        }
    }

    /// Accepts a whole byte that arrived over I2C and not through the parallel pins. The byte is
    /// lost if the controller is busy.
    pub fn take(&mut self, rs: bool, byte: u8, moment: &mut Moment<'_>) {
        if !self.loses_write(moment) {
            self.execute(rs, false, byte, moment);
        }
    }

    fn loses_write(&self, moment: &mut Moment<'_>) -> bool {
        let is_busy = moment.is_hung() || moment.now < self.busy_until;
        moment.faults.note_if(is_busy, TimingFault::Busy);
        is_busy
    }

    fn execute(&mut self, rs: bool, rw: bool, byte: u8, moment: &mut Moment<'_>) {
        let nominal = match (rs, rw) {
            (false, true) => return,
            (false, false) => self.registers.instruct(byte),
            (true, _) => {
                moment.faults.note_if(self.registers.is_astray(), TimingFault::BadAddress);
                self.registers.access(if rw { None } else { Some(byte) })
            }
        };
        let given = match (rs, byte) {
            (false, 0x01) => moment.conditions.clear,
            (false, 0x02 | 0x03) => moment.conditions.home,
            _ => None,
        };
        self.busy_from = moment.now;
        self.busy_until = moment.now + given.unwrap_or(nominal * 270 / moment.conditions.khz);
    }

    /// Counts zero nibbles, and returns whether this nibble reset the interface. Five in a row
    /// return a WS0010 to 8-bit mode, which is where the sequence that selects 4-bit mode starts.
    fn resynchronises(&mut self) -> bool {
        let Levels { rs, rw, data, .. } = self.levels;
        let is_zero = !rs && !rw && data >> 4 == 0 && !self.registers.eight_bit;
        self.zeros = if is_zero { self.zeros.saturating_add(1) } else { 0 };
        let resets = self.zeros == 5 && Behaviour::of(self.registers.model).resets_on_zeros;
        if resets {
            self.registers.eight_bit = true;
            self.first_half = None;
        }
        resets
    }

    /// Takes the data of one pulse on E. Returns the complete byte, or `None` after the first
    /// nibble in 4-bit mode.
    fn assemble(&mut self, data: u8) -> Option<u8> {
        if self.registers.eight_bit {
            return Some(data);
        }
        let first = self.first_half.take();
        if first.is_none() {
            self.first_half = Some(data & 0xF0);
        }
        first.map(|upper| upper | data >> 4)
    }
}
