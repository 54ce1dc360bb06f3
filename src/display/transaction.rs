//! The path that every frame takes: lock, load the record, change it, take the lines, paint.

use std::{
    path::Path,
    rc::Rc,
    thread,
    time::{Duration, Instant},
};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::{Display, lock::Lock, store::Store};
use crate::{
    hd44780::{Driver, Origin, Profile, Transfer},
    screen::{Cover, Screen, Writer, paint, read_back},
    signals,
    text::{Page, Typesetter},
};

/// The least time between two frames of one process. `flock` keeps no queue, so this is when a
/// waiting writer gets its turn.
const TURN_FOR_OTHERS: Duration = Duration::from_millis(2);

/// What the last writer left in the controller.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
enum State {
    /// The recorded screen.
    Painted,
    /// Something else, on purpose.
    Overwritten,
    /// It did not finish.
    Unknown,
}

/// The lock on a panel. Dropping it changes nothing; its consuming methods do.
pub struct Transaction<'a> {
    /// The recorded screen, for the caller to change.
    pub screen: Screen,
    found: Option<(State, Screen)>,
    /// Whether the backlight is to be switched, and if so whether its lines are then kept.
    switches_light: Option<bool>,
    store: Store,
    display: &'a mut Display,
    _lock: Lock,
}

impl Display {
    /// Runs `work` under the lock.
    pub fn transact<T>(&mut self, work: impl FnOnce(Transaction<'_>) -> Result<T>) -> Result<T> {
        if let Some(released_at) = self.released_at {
            thread::sleep(TURN_FOR_OTHERS.saturating_sub(released_at.elapsed()));
        }
        signals::check()?;
        let outcome = self.begin().and_then(work);
        self.released_at = Some(Instant::now());
        outcome
    }

    fn begin(&mut self) -> Result<Transaction<'_>> {
        let (lock, store) = self.lock()?;
        let size = self.config.size();
        let found = store.load().filter(|(_, screen): &(State, Screen)| screen.is_valid_for(size));
        let mut screen = found.as_ref().map_or_else(|| Screen::blank(size), |(_, it)| it.clone());
        screen.shift = self.shift;
        Ok(Transaction { screen, found, switches_light: None, store, display: self, _lock: lock })
    }
}

impl Transaction<'_> {
    pub fn writer(&self) -> Writer {
        self.display.writer
    }

    pub fn record_path(&self) -> &Path {
        &self.store.path
    }

    pub fn write(&mut self, cover: Cover, lay_out: impl FnMut(&Typesetter<'_>) -> Page) -> Page {
        self.screen.write(cover, self.display.writer, &self.display.config.charset, lay_out)
    }

    /// Has the backlight switched once the panel's lines are ours. With `holds`, its own stay ours.
    pub fn switch_light(&mut self, holds: bool) {
        self.switches_light = Some(holds);
    }

    /// Brings a held backlight to the record's.
    pub fn follow_light(self) -> Result<()> {
        self.display.lamp.set(&self.screen.light, true)
    }

    /// Brings the glass to the screen. A process's first frame paints everything, as does one every
    /// few seconds; the others send only what changed.
    pub fn paint(mut self) -> Result<()> {
        let (now, screen, profile) = (Instant::now(), self.screen.clone(), self.profile());
        let is_due = self.display.repainted_at.is_none() || now >= self.display.repaint_due();
        let shown = self.shown().filter(|_| !is_due).cloned();
        self.display.shift = screen.shift;
        match &shown {
            Some(shown) if *shown == screen => return Ok(()),
            Some(shown) if !paint::differ(shown, &screen) => {
                return self.store.save(&(State::Painted, screen));
            }
            Some(_) => {}
            None => self.display.repainted_at = Some(now),
        }
        self.drive(profile, State::Painted, |driver, origin| {
            if let (Some(shown), Origin::Idle) = (shown, origin) {
                driver.resynchronise(Origin::Painted)?;
                return driver.play(&paint::changes(&shown, &screen, profile.geometry));
            }
            driver.resynchronise(origin)?;
            driver.play(&paint::everything(&screen, profile.geometry))
        })
    }

    /// The datasheet's initialisation, and then the screen.
    pub fn initialise(mut self) -> Result<()> {
        let script = paint::everything(&self.screen, self.profile().geometry);
        self.drive(self.profile(), State::Painted, |driver, _| {
            driver.initialise()?;
            driver.play(&script)
        })
    }

    /// Shows something else until the next frame, and keeps the record as it is.
    pub fn overlay(mut self, other: &Screen) -> Result<()> {
        let script = paint::everything(other, self.profile().geometry);
        self.drive(self.profile(), State::Overwritten, |driver, origin| {
            driver.resynchronise(origin)?;
            driver.play(&script)
        })?;
        self.display.intended = Some(other.clone());
        Ok(())
    }

    /// Sends bytes as they are. They build on the screen, or on earlier raw bytes.
    pub fn send_raw(mut self, transfers: &[Transfer]) -> Result<()> {
        let continues = matches!(self.found, Some((State::Overwritten, _)));
        let script = paint::everything(&self.screen, self.profile().geometry);
        self.drive(self.profile(), State::Overwritten, |driver, origin| {
            if continues {
                // The slow way keeps the address that the earlier bytes set.
                driver.resynchronise(Origin::Unknown)?;
            } else {
                driver.resynchronise(origin)?;
                driver.play(&script)?;
            }
            transfers.iter().try_for_each(|&transfer| driver.broadcast(transfer))
        })
    }

    /// What the panel's own memory holds. Nothing is painted.
    pub fn read(mut self) -> Result<Screen> {
        let (state, screen) = self.found.clone().unwrap_or((State::Unknown, self.screen.clone()));
        self.screen = screen.clone();
        self.drive(self.profile(), state, |driver, origin| {
            driver.resynchronise(origin)?;
            read_back(driver, &screen)
        })
    }

    /// Lends the panel to a test and then paints it again, with waits that suit any panel.
    pub fn examine<T>(mut self, test: impl FnOnce(&mut Driver<'_>) -> Result<T>) -> Result<T> {
        let profile = self.profile();
        let script = paint::everything(&self.screen, profile.geometry);
        self.drive(
            Profile { timing: profile.timing.cautious(), ..profile },
            State::Painted,
            |driver, _| {
                let outcome = test(driver);
                driver.resynchronise(Origin::Unknown)?;
                driver.play(&script)?;
                outcome
            },
        )
    }

    fn profile(&self) -> Profile {
        self.display.config.profile
    }

    /// What the glass is known to show.
    fn shown(&self) -> Option<&Screen> {
        self.found.as_ref().filter(|(state, _)| *state == State::Painted).map(|(_, screen)| screen)
    }

    /// The record is saved only once the lines are ours, so a command that cannot get them leaves
    /// no trace; and it says `Unknown` until the end, in case this process is killed.
    fn drive<T>(
        &mut self,
        profile: Profile,
        leaves: State,
        work: impl FnOnce(&mut Driver<'_>, Origin) -> Result<T>,
    ) -> Result<T> {
        let Self { screen, found, switches_light, store, display, .. } = self;
        let was_finished = found.as_ref().is_some_and(|(state, _)| *state != State::Unknown);
        let config = Rc::clone(&display.config);
        let outcome = display.link.with_bus(&config, &screen.light, |bus| {
            if let Some(holds) = *switches_light {
                display.lamp.set(&screen.light, holds)?;
            }
            store.save(&(State::Unknown, &screen))?;
            let is_idle = was_finished && !bus.was_disturbed();
            let mut driver = Driver::new(bus, profile);
            let outcome = work(&mut driver, if is_idle { Origin::Idle } else { Origin::Unknown });
            let finished = driver.finish();
            display.trace = driver.into_events();
            outcome.and_then(|value| finished.map(|()| value))
        })?;
        store.save(&(leaves, &screen))?;
        if found.is_none() && switches_light.is_none() {
            display.lamp.start()?;
        }
        display.intended = Some(screen.clone());
        Ok(outcome)
    }
}
