//! The simulated panel in place of a device. A file holds it from one command to the next.

use std::path::PathBuf;

use anyhow::Result;
use nix::unistd::Uid;

use super::{access::Access, store::Store};
use crate::{
    bus::Wires,
    config::{Config, Wiring},
    hd44780::{Code, CursorStyle, Model, RomCode},
    screen::{Cursor, Screen},
    sim::{Circuit, Conditions, ExpanderBus, Glass, Hardware, TimingFault},
};

/// The simulated panel, and what its last frame left.
pub struct Simulator {
    conditions: Conditions,
    glass: Option<Glass>,
    /// The timing faults of the last frame, and how often each happened.
    pub faults: Vec<(TimingFault, u32)>,
}

impl Simulator {
    pub(super) fn new(conditions: Conditions) -> Self {
        Self { conditions, glass: None, faults: Vec::new() }
    }

    /// Each user has a panel of each kind.
    fn name(config: &Config) -> String {
        let geometry = config.profile.geometry;
        let model = config.profile.timing.model;
        let split = if geometry.is_split() { "split" } else { "" };
        let oled = if model == Model::Ws0010 { "-oled" } else { "" };
        format!("sim-{}-{}{split}{oled}", Uid::effective(), geometry.size())
    }

    fn store(config: &Config) -> Result<Store> {
        Store::open(&format!("{}-panel", Self::name(config)), Access::only_me())
    }

    /// The panel's file stands in for a device node.
    pub(super) fn identity(config: &Config) -> Result<(PathBuf, String)> {
        Ok((Self::store(config)?.path, Self::name(config)))
    }

    pub(super) fn with_wires<T>(
        &mut self,
        config: &Config,
        work: impl FnOnce(Wires<'_>) -> Result<T>,
    ) -> Result<T> {
        let mut store = Self::store(config)?;
        let hardware = store.load().unwrap_or_else(|| Hardware::cold(config.profile.timing.model));
        let mut circuit = Circuit::new(hardware, config.width(), self.conditions.clone());
        self.conditions.mishaps.clear();

        let outcome = if let Some(Wiring::I2c(i2c)) = &config.wiring {
            work(Wires::I2c(&mut ExpanderBus::new(&mut circuit, &i2c.backpack)))
        } else {
            circuit.take_pins();
            work(Wires::Pins(&mut circuit))
        };

        self.glass = Some(circuit.glass(config.profile.geometry));
        // A broken wire makes nonsense of the timing, and that is not the driver's fault.
        self.faults =
            if self.conditions.defects.is_empty() { circuit.faults() } else { Vec::new() };
        store.save(&circuit.hardware)?;
        outcome
    }

    /// What the glass shows, in the words of `intended` wherever the two agree.
    pub(super) fn glass(&self, intended: &Screen) -> Option<Screen> {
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
        Some(screen)
    }
}
