use std::{collections::BTreeSet, str::FromStr, time::Duration};

use anyhow::Result;

use crate::{
    cli::options::{DetachArgs, Globals, values},
    runner::animation::{InputState, Pipe},
    runner::{self, Lifetime, NoEvents},
    screen::{Backlight, BacklightChange, canvas::Canvas},
    sys::failure::{Refusal, refuse},
};

const EXAMPLES: &str = "\
Examples:
  lcd backlight off
  lcd backlight toggle
  lcd backlight on --for 30s --detach
  # On a panel with a separate backlight pin for each colour
  lcd backlight red green
  # If the config names the backlight as an LED in /sys/class/leds
  lcd backlight 40%
  # On a board with a dimmable RGB backlight
  lcd backlight '#ff8000'
  lcd backlight red 40%
  lcd backlight on --hold &";

/// Switch the backlight on or off, or set its colour or brightness
///
/// Later commands keep the setting. "toggle" switches the backlight off if it is on, and otherwise
/// restores the last setting that was not off. It also cancels any temporary setting that was made
/// with --for.
///
/// If the backlight is wired to GPIO lines, lcd releases them when it exits, and leaves a pull-up
/// or pull-down on each to keep its level. If the backlight still changes when lcd exits, use
/// --hold.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// on, off, toggle, colours (white, red, green, blue or #RRGGBB), or a brightness such as 40%
    ///
    /// Named colours can be combined, as in "red green". The names yellow, cyan (or teal) and
    /// magenta (or violet or purple) each mean two colours together. A colour can be given with a
    /// brightness, as in "red 40%".
    #[arg(id = "light", required = true, value_name = "LIGHT")]
    words: Vec<Word>,

    /// Use this setting for this long, then restore the backlight
    #[arg(long = "for", value_name = "TIME", value_parser = values::duration)]
    notice_time: Option<Duration>,

    /// Keep running, so that the backlight's GPIO lines stay driven
    ///
    /// Later backlight commands still work, because this process applies their settings.
    #[arg(long, conflicts_with = "detach")]
    hold: bool,

    #[command(flatten)]
    background: DetachArgs,
}

/// One `LIGHT` argument: `toggle`, a percentage, or any other setting, such as `off` or `red`.
#[derive(Clone)]
enum Word {
    Toggle,
    Percent(Backlight),
    Other(Backlight),
}

impl FromStr for Word {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim() {
            word if word.eq_ignore_ascii_case("toggle") => Ok(Self::Toggle),
            word if word.ends_with('%') => word.parse().map(Self::Percent),
            word => word.parse().map(Self::Other),
        }
    }
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let caller = self.background.start()?;
        let config = globals.load_config()?;
        let change = match &self.words[..] {
            [Word::Toggle] => BacklightChange::Toggle,
            words => BacklightChange::To(mix(words)?),
        };
        config.ensure_possible(match &change {
            BacklightChange::To(backlight) => backlight,
            BacklightChange::Toggle => &Backlight::On,
        })?;
        let mut session = globals.open_for(&config, caller)?;
        let draw = |canvas: &mut Canvas<'_>, change| {
            canvas.change_backlight(change);
            Ok(())
        };
        if !self.hold && self.notice_time.is_none() {
            return session.frame(|canvas| draw(canvas, change));
        }
        // With `--hold`, the input never ends. Other commands cannot request the lines that this one
        // keeps, so they only write their setting to the record, and this one applies it.
        session.panel.holds_backlight = self.hold;
        let mut input = NoEvents(if self.hold { InputState::Open } else { InputState::Ended });
        let lifetime = self.notice_time.map_or(Lifetime::PLAIN, Lifetime::notice);
        runner::run(&mut session, Pipe::of(change, draw), &mut input, lifetime)
    }
}

/// Combines the arguments into one setting. Several arguments must be either named colours or one
/// `#RRGGBB` colour, with at most one percentage, which dims the whole mix.
fn mix(words: &[Word]) -> Result<Backlight, Refusal> {
    let mut colours = BTreeSet::new();
    let mut rgb = None;
    let mut percent = None;
    for word in words {
        match word {
            Word::Percent(alone) | Word::Other(alone) if words.len() == 1 => {
                return Ok(alone.clone());
            }
            Word::Other(Backlight::Colours(named)) if rgb.is_none() => colours.extend(named),
            Word::Other(mixed @ Backlight::Rgb(_)) if rgb.is_none() && colours.is_empty() => {
                rgb = Some(mixed.clone());
            }
            Word::Percent(brightness) if percent.is_none() => percent = Some(brightness.percent()),
            _ => refuse!("only colours can be mixed, by name; give `red green`, or `red 40%`"),
        }
    }
    Ok(rgb.unwrap_or(Backlight::Colours(colours)).dimmed(percent.unwrap_or(100)))
}
