//! The wires between the host and the simulated controllers, and the display that they drive.
//!
//! The *host* is whatever sets the levels on the panel's pins: GPIO lines, or an I2C expander.

use std::time::Duration;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::{
    Conditions, Defect, TimingFault,
    conditions::Mishap,
    i2c::Chips,
    interface::{Faults, Interface, Levels, Moment},
};
use crate::{
    hardware::bus::{Clock, parallel::Pins},
    hardware::hd44780::{Bitmap, Controller, CursorStyle, Geometry, ModelId, Pin, Position, Width},
};

/// Long enough for any controller to come out of reset.
const A_WHILE: Duration = Duration::from_secs(1);

/// The levels that the host puts on its end of the wires.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Host {
    pub e: [bool; 2],
    pub rs: bool,
    pub rw: bool,
    pub data: u8,
    /// A mask of the data lines that the host drives. The panel pulls the other lines up.
    pub driven: u8,
}

/// The state of the simulated hardware, which is saved from one command to the next.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hardware {
    now: Duration,
    pub host: Host,
    controllers: [Interface; 2],
    /// The state of the I2C chips. `panel/simulator.rs` saves this separately, in the part of the
    /// state file that follows the header (the annex).
    #[serde(skip)]
    pub chips: Chips,
}

impl Hardware {
    /// A panel whose power has only just come on.
    pub fn powering_up(model: ModelId) -> Self {
        let now = Duration::ZERO;
        let host = Host::default();
        let levels = Levels { data: 0xFF, ..Levels::default() };
        let controller = Interface::power_up(model, levels, now);
        Self { now, host, controllers: [controller.clone(), controller], chips: Chips::default() }
    }

    /// Returns a panel that has finished its power-on reset, but has not received any instruction.
    pub fn cold(model: ModelId) -> Self {
        Self { now: A_WHILE, ..Self::powering_up(model) }
    }
}

/// What a person looking at the panel sees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Glass {
    /// The character code of each cell, row by row. It is `None` for a cell that the controller
    /// does not drive, for example because the display is off.
    pub codes: Vec<Option<u8>>,
    /// For each cell, its bitmap from CGRAM, or `None` if the cell does not show a custom glyph.
    pub glyphs: Vec<Option<Bitmap>>,
    pub cursors: Vec<(Position, CursorStyle)>,
}

/// The simulated hardware together with its conditions. A circuit normally lasts for one frame, and
/// collects that frame's timing faults.
pub struct Circuit {
    pub hardware: Hardware,
    pub(super) conditions: Conditions,
    width: Width,
    pub(super) faults: Faults,
    disturbed: bool,
}

impl Circuit {
    pub fn new(hardware: Hardware, width: Width, conditions: Conditions) -> Self {
        let mut circuit =
            Self { hardware, conditions, width, faults: Faults::default(), disturbed: false };
        for mishap in std::mem::take(&mut circuit.conditions.mishaps) {
            circuit.suffer(mishap);
        }
        circuit
    }

    /// The timing faults so far, and how often each happened.
    pub fn faults(&self) -> Vec<(TimingFault, u32)> {
        self.faults.0.iter().map(|(&fault, &count)| (fault, count)).collect()
    }

    /// Acquires the pins in the same order as the real GPIO code: it drives E low first, and then
    /// all the other pins.
    pub fn take_pins(&mut self) {
        let found = self.hardware.host;
        self.disturbed = found.e.contains(&true);
        self.stray(Host { e: [false; 2], ..found });
        self.stray(Host { driven: 0xFF, ..Host::default() });
    }

    pub fn glass(&self, geometry: Geometry) -> Glass {
        let cols = geometry.size().cols();
        let rows = geometry.size().rows();
        let mut glass = Glass { codes: Vec::new(), glyphs: Vec::new(), cursors: Vec::new() };
        for position in geometry.size().positions() {
            let row = position.row.index();
            let col = position.col.index();
            let (unit, line, column) = match (geometry.is_split(), cols * rows > 80) {
                (true, _) => (0, col * 2 / cols, col % (cols / 2)),
                (false, true) => (row / 2, row % 2, col),
                (false, false) => (0, row % 2, row / 2 * cols + col),
            };
            let registers = &self.hardware.controllers[unit].registers;
            let address =
                if registers.is_lit() { registers.address_at(line, column) } else { None };
            let code = address.map(|address| registers.ddram(address));
            let slot = code.filter(|&code| code < 0x10).map(|code| usize::from(code & 7));
            glass.codes.push(code);
            glass.glyphs.push(slot.map(|slot| registers.cgram[slot].into()));

            let style = match (registers.underline, registers.blink) {
                (false, false) => continue,
                (true, false) => CursorStyle::Line,
                (false, true) => CursorStyle::Blink,
                (true, true) => CursorStyle::Both,
            };
            if address.is_some() && address == registers.cursor_address() {
                glass.cursors.push((position, style));
            }
        }
        glass
    }

    /// Sets one pin, as a kernel's GPIO driver does.
    pub fn set_level(&mut self, pin: Pin, high: bool) -> Result<()> {
        self.change(|host| match pin {
            Pin::E => host.e[0] = high,
            Pin::E2 => host.e[1] = high,
            Pin::Rs => host.rs = high,
            Pin::Rw => host.rw = high,
            _ if high => host.data |= pin.data_bit(),
            _ => host.data &= !pin.data_bit(),
        })
    }

    /// Makes the host's end of one data line an output or an input.
    pub fn set_driven(&mut self, pin: Pin, is_driven: bool) -> Result<()> {
        let bit = pin.data_bit();
        self.change(|host| host.driven = host.driven & !bit | if is_driven { bit } else { 0 })
    }

    /// Counts one pin change or I2C byte against the limit of `--sim cut=N`. Fails once that limit
    /// is used up, which simulates a process that is killed in the middle of a frame.
    pub(super) fn take_step(&mut self) -> Result<()> {
        if let Some(left) = &mut self.conditions.cut_after {
            ensure!(*left > 0, "the simulator stopped this command in mid-update, as cut=N asked");
            *left -= 1;
        }
        if let Some(left) = self.conditions.power_cycle_after {
            self.conditions.power_cycle_after = left.checked_sub(1);
            if left == 0 {
                self.suffer(Mishap::PowerCycle);
            }
        }
        Ok(())
    }

    /// Applies new levels from the host, and records any timing faults that they cause.
    pub(super) fn drive(&mut self, host: Host) {
        self.hardware.host = host;
        self.propagate();
    }

    pub(super) fn change(&mut self, change: impl FnOnce(&mut Host)) -> Result<()> {
        self.take_step()?;
        let mut host = self.hardware.host;
        change(&mut host);
        self.drive(host);
        Ok(())
    }

    /// Delivers a whole byte to a controller that speaks I2C itself, and so has no parallel pins.
    pub(super) fn deliver(&mut self, rs: bool, byte: u8) {
        if !self.has(Defect::Unplugged) {
            let mut moment = moment(&self.conditions, self.hardware.now, &mut self.faults);
            self.hardware.controllers[0].take(rs, byte, &mut moment);
        }
    }

    /// Applies levels whose timing the driver does not control, such as noise or the acquisition of
    /// the pins. Any timing faults that they cause are discarded.
    pub(super) fn stray(&mut self, host: Host) {
        let faults = std::mem::take(&mut self.faults);
        self.hardware.now += Duration::from_micros(2);
        self.drive(host);
        self.hardware.now += Duration::from_micros(2);
        self.faults = faults;
    }

    /// Returns the levels that the host reads on D7 to D0.
    pub fn sense(&mut self) -> u8 {
        if self.has(Defect::Unplugged) {
            return 0;
        }
        let mut bits = 0xFF;
        let mut is_dead = false;
        for controller in &self.hardware.controllers {
            let mut moment = moment(&self.conditions, self.hardware.now, &mut self.faults);
            let Some(output) = controller.sample(&mut moment) else { continue };
            bits &= output;
            let address = controller.registers.cursor_address();
            is_dead = controller.levels().rs
                && address.is_some_and(|address| self.has(Defect::DeadCell(address)));
        }
        self.apply_defects(if is_dead { 0 } else { bits }) & self.width.mask()
    }

    fn propagate(&mut self) {
        if self.has(Defect::Unplugged) {
            return;
        }
        let host = self.hardware.host;
        let driven = host.driven & self.width.mask();
        let rs = self.level(Pin::Rs, host.rs);
        let rw = self.level(Pin::Rw, host.rw);
        let data = self.apply_defects(host.data & driven | !driven);
        for controller in Controller::BOTH {
            let e = self.level(Pin::enable(controller), host.e[controller.index()]);
            let interface = &mut self.hardware.controllers[controller.index()];
            let mut moment = moment(&self.conditions, self.hardware.now, &mut self.faults);
            interface.apply(Levels { e, rs, rw, data }, &mut moment);
            self.faults
                .note_if(interface.output().is_some() && driven != 0, TimingFault::Contention);
        }
    }

    fn suffer(&mut self, mishap: Mishap) {
        self.hardware.now += A_WHILE;
        match mishap {
            Mishap::Glitch { rs, data } => {
                let quiet = Host { e: [false; 2], rs, rw: false, data, driven: 0xFF };
                let before = self.hardware.host;
                let width = self.width;
                self.width = Width::Eight;
                for host in [quiet, Host { e: [true, false], ..quiet }, quiet] {
                    self.stray(host);
                }
                self.width = width;
                self.stray(before);
            }
            Mishap::PowerCycle => {
                for controller in &mut self.hardware.controllers {
                    let model = controller.registers.model;
                    *controller =
                        Interface::power_up(model, controller.levels(), self.hardware.now);
                }
                self.hardware.chips = Chips::default();
            }
        }
        self.hardware.now += A_WHILE;
    }

    fn has(&self, defect: Defect) -> bool {
        self.conditions.defects.contains(&defect)
    }

    fn level(&self, pin: Pin, driven: bool) -> bool {
        if self.has(Defect::Stuck { pin, high: !driven }) { !driven } else { driven }
    }

    /// Returns `bits` as corrupted by any stuck or shorted data lines. This applies to both reads
    /// and writes.
    fn apply_defects(&self, mut bits: u8) -> u8 {
        for &defect in &self.conditions.defects {
            match defect {
                Defect::Stuck { pin, high: true } => bits |= pin.data_bit(),
                Defect::Stuck { pin, high: false } => bits &= !pin.data_bit(),
                Defect::Short(first, second) => {
                    let both = first.data_bit() | second.data_bit();
                    if bits & both != both {
                        bits &= !both;
                    }
                }
                _ => {}
            }
        }
        bits
    }
}

fn moment<'a>(conditions: &'a Conditions, now: Duration, faults: &'a mut Faults) -> Moment<'a> {
    Moment { now, conditions, faults }
}

impl Clock for Circuit {
    fn now(&self) -> Duration {
        self.hardware.now
    }

    fn wait_until(&mut self, deadline: Duration) {
        self.hardware.now = self.hardware.now.max(deadline);
    }
}

/// These calls take no virtual time, so a driver that relied on their latency as a delay would
/// cause timing faults.
impl Pins for Circuit {
    fn set_enable(&mut self, controller: Controller, high: bool) -> Result<()> {
        self.change(|host| host.e[controller.index()] = high)
    }

    fn set_control(&mut self, rs: bool, rw: bool) -> Result<()> {
        self.change(|host| (host.rs, host.rw) = (rs, rw))
    }

    fn drive_data(&mut self, bits: u8) -> Result<()> {
        self.change(|host| (host.data, host.driven) = (bits, 0xFF))
    }

    fn release_data(&mut self) -> Result<()> {
        self.change(|host| host.driven = 0)
    }

    fn sample_data(&mut self) -> Result<u8> {
        Ok(self.sense())
    }

    fn was_disturbed(&self) -> bool {
        self.disturbed
    }
}
