//! Puts the simulated panel in the place of a real device. The state of the simulated hardware is
//! kept in a file, so that it lasts from one command to the next.

use std::{
    cell::RefCell,
    fs::File,
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};
use nix::unistd::Uid;

use super::{access::Access, connection::Wires, store::Store};
use crate::{
    config::{BacklightWiring, Config, Contact, I2cWiring, Knob, Wiring},
    hardware::bus::{
        i2c::{self, Probe},
        missing_bus,
    },
    hardware::hd44780::{Code, CursorStyle, RomCode},
    screen::{Backlight, Cursor, Screen},
    sim::{Behaviour, Circuit, Conditions, Glass, Hardware, I2cBus, Outage, TimingFault, Touch},
    sys::uptime::Uptime,
};

/// A simulated button press is `POLLS_UP` polls with the button released, followed by `POLLS_DOWN`
/// polls with it held down. The last of those is repeated until the press has had its time.
const POLLS_UP: usize = 2;
const POLLS_DOWN: usize = 2;

/// What the simulated person does at one poll.
pub(super) enum Finger<'a> {
    /// The button at this index in [`Config::buttons`] is down.
    Holds(usize),
    Turns(&'a Knob, i16),
}

/// The simulated panel, with the results of its last frame.
pub struct Simulator {
    conditions: Conditions,
    glass: Option<Glass>,
    /// The timing faults of the last frame, and how often each happened.
    pub faults: Vec<(TimingFault, u32)>,
    /// The RGB colours that an I2C backlight went through during the last frame. The first is its
    /// colour at the start of the frame.
    pub colours: Vec<[u8; 3]>,
    polls: usize,
    pressed_at: Option<Uptime>,
    /// The mask of the expander's bit that a simulated button is pulling low, or zero if there is
    /// none.
    grounded: u16,
}

impl Simulator {
    pub(super) fn new(conditions: Conditions) -> Self {
        Self {
            conditions,
            glass: None,
            faults: Vec::new(),
            colours: Vec::new(),
            polls: 0,
            pressed_at: None,
            grounded: 0,
        }
    }

    /// Returns the name for the panel's files. Each user gets a separate simulated panel for each
    /// geometry and each kind of controller.
    fn name(config: &Config) -> String {
        let geometry = config.profile.geometry;
        let split = if geometry.is_split() { "split" } else { "" };
        let suffix = Behaviour::of(config.profile.model.id).suffix;
        format!("sim-{}-{}{split}{suffix}", Uid::effective(), geometry.size())
    }

    fn store(config: &Config) -> Result<Store> {
        Store::open(&format!("{}-panel", Self::name(config)), Access::only_me())
    }

    /// Returns the file to lock and the panel's name. There is no device node to lock, so the file
    /// with the simulated hardware is locked instead.
    pub(super) fn identity(&self, config: &Config) -> Result<(PathBuf, String)> {
        ensure!(self.conditions.outage() != Some(Outage::Missing), "the simulated node is missing");
        Ok((Self::store(config)?.path, Self::name(config)))
    }

    /// Makes writes to `record` fail while its file system is to be full.
    pub(super) fn restrict(&self, record: &mut Store) -> Result<()> {
        if self.conditions.outage() == Some(Outage::Full) {
            record.file = File::open(&record.path)?;
        }
        Ok(())
    }

    fn load(&self, config: &Config) -> Result<(Store, Circuit)> {
        let mut store = Self::store(config)?;
        let mut hardware = store.load().unwrap_or_else(|| Hardware::cold(config.profile.model.id));
        hardware.chips = store.annex().unzip().0.unwrap_or_default();
        let mut conditions = self.conditions.clone();
        match conditions.outage() {
            Some(Outage::Cut(steps)) => conditions.cut_after = Some(steps),
            Some(Outage::Held(wire)) => conditions.held_low = Some(wire),
            Some(Outage::Missing | Outage::Full) | None => {}
        }
        Ok((store, Circuit::new(hardware, config.width(), conditions)))
    }

    /// Returns the board on `bus`. The simulated machine has no other bus than that of its board.
    fn board_on<'a>(&'a self, bus: &Path, config: &'a Config) -> Result<&'a I2cWiring> {
        match (self.conditions.board.as_deref(), &config.wiring) {
            (Some(board), _) | (None, Wiring::I2c(board)) if board.target.bus == bus => Ok(board),
            _ => Err(missing_bus(bus, self.conditions.board.is_some())),
        }
    }

    /// Lets `work` probe `bus`. Even a read can change a chip, so the hardware is saved afterwards.
    pub(super) fn probe<T>(
        &self,
        config: &Config,
        bus: &Path,
        work: impl FnOnce(&dyn Probe) -> Result<T>,
    ) -> Result<T> {
        let wiring = self.board_on(bus, config)?;
        let (store, mut circuit) = self.load(config)?;
        let outcome = work(&RefCell::new(I2cBus::new(&mut circuit, wiring, None)));
        save(store, &circuit.hardware)?;
        outcome
    }

    pub(super) fn with_wires<T>(
        &mut self,
        config: &Config,
        work: impl FnOnce(Wires<'_>) -> Result<T>,
    ) -> Result<T> {
        let (store, mut circuit) = self.load(config)?;
        self.conditions.mishaps.clear();
        self.conditions.power_cycle_after = None;

        let outcome = match &config.wiring {
            Wiring::I2c(configured) => {
                let wiring = self.board_on(&configured.target.bus, config)?.clone();
                let mut bus = I2cBus::new(&mut circuit, &wiring, config.backlight.as_ref());
                bus.grounded = self.grounded;
                let bus = RefCell::new(bus);
                i2c::claim(&bus, &configured.target)?;
                let outcome = work(Wires::I2c(&bus, configured));
                self.colours = bus.into_inner().colours;
                outcome
            }
            Wiring::Gpio(_) | Wiring::Unwired => {
                circuit.take_pins();
                work(Wires::Pins(&mut circuit))
            }
        };

        self.glass = Some(circuit.glass(config.profile.geometry));
        // Report no timing faults if a wiring defect is simulated, because the defect causes faults
        // for which the driver is not to blame.
        self.faults =
            if self.conditions.defects.is_empty() { circuit.faults() } else { Vec::new() };
        save(store, &circuit.hardware)?;
        outcome
    }

    /// Advances the simulated button presses and turns by one poll.
    pub(super) fn move_finger<'a>(&mut self, config: &'a Config) -> Option<Finger<'a>> {
        let press = self.polls / (POLLS_UP + POLLS_DOWN);
        let phase = self.polls % (POLLS_UP + POLLS_DOWN);
        self.polls += 1;
        self.grounded = 0;
        if phase < POLLS_UP {
            self.pressed_at = None;
            return None;
        }
        let (name, touch) = self.conditions.touches.get(press)?;
        let time = match *touch {
            Touch::Press(time) => time,
            Touch::Turn(_) if phase > POLLS_UP => return None,
            Touch::Turn(clicks) => return Some(Finger::Turns(config.knob_named(name)?, clicks)),
        };
        let now = Uptime::now();
        if now < *self.pressed_at.get_or_insert(now) + time && phase > POLLS_UP {
            self.polls -= 1;
        }
        let index = config.button_named(name)?;
        if let Contact::Bit(bit) = config.buttons[index].contact {
            self.grounded = bit.mask();
        }
        Some(Finger::Holds(index))
    }

    /// Returns what the simulated display shows, or `None` before the first frame. The hardware
    /// knows only character codes, so a cell that holds the code that `intended` has there takes
    /// its text from `intended`.
    pub(super) fn glass(&self, config: &Config, intended: &Screen) -> Option<Screen> {
        let glass = self.glass.as_ref()?;
        let mut codes = Vec::new();
        let mut bitmaps = Vec::new();
        for (&code, &glyph) in glass.codes.iter().zip(&glass.glyphs) {
            let code = code.map_or(Code::Rom(RomCode::SPACE), Code::from);
            if let (Code::Slot(slot), Some(bitmap)) = (code, glyph) {
                bitmaps.push((slot, bitmap));
            }
            codes.push(code);
        }
        let mut screen = intended.as_observed(&codes, &bitmaps);
        screen.is_on = true;
        match glass.cursors.first() {
            Some(&(position, style)) => screen.cursor = Cursor { position, style },
            None => screen.cursor.style = CursorStyle::Off,
        }
        if let Some(&rgb) = self.colours.last() {
            if rgb != expected_rgb(config, &intended.backlight) {
                screen.backlight = Backlight::of_rgb(rgb);
            }
        }
        Some(screen)
    }
}

fn save(mut store: Store, hardware: &Hardware) -> Result<()> {
    store.prepare_annex(Some(&hardware.chips))?;
    store.save(hardware)
}

/// Returns the colour that the setting `backlight` should produce, given which colours are wired.
fn expected_rgb(config: &Config, backlight: &Backlight) -> [u8; 3] {
    match &config.backlight {
        Some(BacklightWiring::Expander(switches)) => {
            let wired = switches.by_colour.keys().copied();
            Backlight::Colours(wired.filter(|&colour| switches.lights(colour, backlight)).collect())
                .rgb()
        }
        _ => backlight.rgb(),
    }
}

/// Returns the rows that the simulated display shows, without a frame. Only ASCII stays as it is.
/// A custom glyph becomes U+0100 plus the number of its dots, whichever slot it is in.
#[cfg(test)]
pub fn displayed_rows(config: &Config) -> Vec<String> {
    let (_, circuit) = Simulator::new(Conditions::default()).load(config).unwrap();
    let glass = circuit.glass(config.profile.geometry);
    let mut cells = Vec::new();
    for (code, glyph) in glass.codes.into_iter().zip(glass.glyphs) {
        let dots = glyph.map(|glyph| u64::from_le_bytes(glyph.rows()).count_ones());
        let number = dots.map_or(code.unwrap_or(b' ').into(), |dots| 0x100 + dots);
        cells.push(char::from_u32(number).unwrap());
    }
    cells.chunks(config.size().cols()).map(String::from_iter).collect()
}
