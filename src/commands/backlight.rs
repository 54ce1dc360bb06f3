use std::{collections::BTreeSet, str::FromStr, time::Duration};

use anyhow::Result;

use crate::{
    animation::{AsNotice, SetBacklight},
    failure::{Refusal, refuse},
    options::{Globals, values},
    runner::{self, NoInput},
    screen::{Backlight, BacklightChange},
};

const EXAMPLES: &str = "\
Examples:
  lcd backlight off
  lcd backlight toggle
  lcd backlight on --for 30s &
  # On a panel with several cathodes
  lcd backlight red green
  # With a kernel LED device
  lcd backlight 40%
  # On a board that mixes its colours
  lcd backlight '#ff8000'
  lcd backlight red 40%
  lcd backlight on --hold &";

/// Switch, colour or dim the backlight
///
/// The setting lasts through later commands. toggle switches the light off if it is on now, and
/// otherwise returns to the last setting that was not off. It also ends any backlight --for.
///
/// When lcd ends, it releases the backlight's GPIO lines and leaves a pull-up or pull-down to keep
/// their levels. If the light still changes then, use --hold.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// on, off, toggle, any of white, red, green and blue, #RRGGBB, or a brightness such as 40%
    #[arg(id = "light", required = true, value_name = "LIGHT")]
    words: Vec<Word>,

    /// Set it for this long, and then put it back
    #[arg(long = "for", value_name = "TIME", value_parser = values::duration)]
    notice_time: Option<Duration>,

    /// Stay running to keep the lines driven, and follow later backlight commands
    #[arg(long)]
    hold: bool,
}

/// One word of a setting.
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
        let config = globals.load_config()?;
        let change = match &self.words[..] {
            [Word::Toggle] => BacklightChange::Toggle,
            words => BacklightChange::To(mix(words)?),
        };
        config.ensure_possible(match &change {
            BacklightChange::To(backlight) => backlight,
            BacklightChange::Toggle => &Backlight::On,
        })?;
        let mut session = globals.open(&config)?;
        if self.hold || self.notice_time.is_some() {
            let change = AsNotice::new(SetBacklight::new(change, self.hold), self.notice_time);
            return runner::run(&mut session, change, &mut NoInput);
        }
        session.frame(|canvas| {
            canvas.change_backlight(change);
            Ok(())
        })
    }
}

/// Colours, and perhaps one brightness for them all.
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
