//! The simulated panel in place of a device. A file holds it from one command to the next.

use std::path::PathBuf;

use anyhow::Result;
use nix::unistd::Uid;

use super::{
    link::{over_pins, over_wire, width},
    store::{Audience, Store},
};
use crate::{
    config::{Config, Wiring},
    hd44780::{Bus, Code, CursorStyle, Model, RomCode},
    screen::{Cursor, Light, Screen},
    sim::{Board, Conditions, ExpanderWire, Glass, Hardware, TimingFault},
};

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
        let (geometry, model) = (config.profile.geometry, config.profile.timing.model);
        let split = if geometry.is_split() { "split" } else { "" };
        let oled = if model == Model::Ws0010 { "-oled" } else { "" };
        format!("sim-{}-{}{split}{oled}", Uid::effective(), geometry.size())
    }

    fn store(config: &Config) -> Result<Store> {
        Store::open(&format!("{}-panel", Self::name(config)), Audience::only_me())
    }

    /// The panel's file stands in for a device node.
    pub(super) fn identity(config: &Config) -> Result<(PathBuf, String)> {
        Ok((Self::store(config)?.path, Self::name(config)))
    }

    pub(super) fn run<T>(
        &mut self,
        config: &Config,
        light: &Light,
        work: impl FnOnce(&mut dyn Bus) -> Result<T>,
    ) -> Result<T> {
        let store = Self::store(config)?;
        let hardware = store.load().unwrap_or_else(|| Hardware::cold(config.profile.timing.model));
        let mut board = Board::new(hardware, width(config), self.conditions.clone());
        self.conditions.mishaps.clear();

        let outcome = if let Some(Wiring::I2c(target, backpack)) = &config.wiring {
            let mut wire = ExpanderWire::new(&mut board, backpack);
            over_wire(&mut wire, (target, backpack), config, light, work)
        } else {
            board.take_pins();
            over_pins(&mut board, config, work)
        };

        self.glass = Some(board.glass(config.profile.geometry));
        // A broken wire makes nonsense of the timing, and that is not the driver's fault.
        self.faults = if self.conditions.defects.is_empty() { board.faults() } else { Vec::new() };
        store.save(&board.hardware)?;
        outcome
    }

    /// What the glass shows, in the words of `intended` wherever the two agree.
    pub(super) fn glass(&self, intended: &Screen) -> Option<Screen> {
        let Glass { codes, glyphs, cursors } = self.glass.as_ref()?;
        let shown = |code: &Option<u8>| code.map_or(Code::Rom(RomCode::SPACE), Code::from);
        let bitmaps = codes.iter().zip(glyphs).filter_map(|(&code, &it)| Some((code?.into(), it?)));
        let codes: Vec<_> = codes.iter().map(shown).collect();
        let mut screen = intended.as_observed(&codes, &bitmaps.collect::<Vec<_>>());
        let (position, style) =
            cursors.first().copied().unwrap_or((intended.cursor.position, CursorStyle::Off));
        (screen.cursor, screen.is_on) = (Cursor { position, style }, true);
        Some(screen)
    }
}
