use std::{
    path::Path,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};

use super::support::{Globals, Session};
use crate::{
    config::{Backlight, Config},
    failure::{Refusal, refuse},
    screen::{Colour, Light},
    signals,
};

const EXAMPLES: &str = "\
Examples:
  lcd backlight off
  # On a panel with several cathodes
  lcd backlight red green
  # With a kernel LED device
  lcd backlight 40%
  lcd backlight on --hold &";

/// How often `--hold` looks at a record that may have been replaced, which ends the watch on it.
const RECHECK: Duration = Duration::from_secs(5);

/// Switch, colour or dim the backlight
///
/// The setting lasts through later commands. Its lines are released when lcd ends, with a pull
/// towards their level. Some boards let a released line go all the same: use --hold on those.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// on, off, any of white, red, green and blue, or a brightness such as 40%
    #[arg(required = true, value_name = "LIGHT", value_parser = light)]
    lights: Vec<Light>,

    /// Stay running to keep the lines driven, and follow later backlight commands
    #[arg(long)]
    hold: bool,
}

fn light(text: &str) -> Result<Light, &'static str> {
    let text = text.trim().to_lowercase();
    let colour = Colour::ALL.into_iter().find(|colour| colour.name() == text);
    let percent = text.strip_suffix('%').and_then(|digits| digits.trim().parse().ok());
    match (text.as_str(), colour, percent) {
        ("on", ..) | (.., Some(100)) => Ok(Light::On),
        ("off", ..) | (.., Some(0)) => Ok(Light::Off),
        (_, Some(colour), _) => Ok(Light::Colours([colour].into())),
        (.., Some(percent @ 1..100)) => Ok(Light::Percent(percent)),
        _ => Err("give on, off, white, red, green, blue, or 0% to 100%"),
    }
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        let light = self.light()?;
        ensure_possible(&light, &config)?;
        let mut session = Session::open(globals, config)?;
        let record = session.frame(|transaction| {
            transaction.screen.light = light;
            transaction.switch_light(self.hold);
            Ok(transaction.record_path().to_owned())
        })?;
        if self.hold { hold(&mut session, &record) } else { Ok(()) }
    }

    fn light(&self) -> Result<Light, Refusal> {
        let mut mixed = Vec::new();
        for light in &self.lights {
            match light {
                Light::Colours(colours) => mixed.extend(colours),
                alone if self.lights.len() == 1 => return Ok(alone.clone()),
                other => refuse!("only colours can be mixed; give `{other}` alone"),
            }
        }
        Ok(Light::Colours(mixed.into_iter().collect()))
    }
}

fn ensure_possible(light: &Light, config: &Config) -> Result<(), Refusal> {
    let wired: Vec<Colour> = match &config.backlight {
        Some(Backlight::Lines(lamps)) => lamps.switches.keys().copied().collect(),
        Some(Backlight::Bits(lamps)) => lamps.switches.keys().copied().collect(),
        Some(Backlight::Led(_)) => Vec::new(),
        // The simulator, when no wiring restricts it, has every kind of backlight.
        None if config.wiring.is_none() => return Ok(()),
        None => refuse!("the config has no backlight; add its `line` under [backlight]"),
    };
    let is_missing = |colour: &&Colour| **colour != Colour::White && !wired.contains(colour);
    match light {
        Light::Percent(_) if !wired.is_empty() => refuse!(
            "a line is only on or off; to dim, set `led` under [backlight] to a kernel LED device"
        ),
        Light::Colours(colours) => match colours.iter().find(is_missing).map(|it| it.name()) {
            Some(name) => refuse!("the backlight has no {name}; add `{name}` under [backlight]"),
            None => Ok(()),
        },
        _ => Ok(()),
    }
}

/// Other commands cannot take the lines now. They change the record, and this follows it.
fn hold(session: &mut Session, record: &Path) -> Result<()> {
    let watch = Inotify::init(InitFlags::IN_CLOEXEC).context("cannot watch the record")?;
    watch.add_watch(record, AddWatchFlags::IN_MODIFY).context("cannot watch the record")?;
    signals::spawn(move || {
        while matches!(watch.read_events(), Ok(_) | Err(nix::Error::EINTR)) {
            signals::wake();
        }
    })?;
    loop {
        session.transact(|transaction| transaction.follow_light())?;
        signals::park(Some(Instant::now() + RECHECK))?;
    }
}
