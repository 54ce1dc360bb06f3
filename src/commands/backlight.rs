use std::time::Duration;

use anyhow::Result;

use crate::{
    animation::{AsNotice, SetBacklight},
    failure::{Refusal, refuse},
    options::{Globals, values},
    runner::{self, NoInput},
    screen::Backlight,
};

const EXAMPLES: &str = "\
Examples:
  lcd backlight off
  lcd backlight on --for 30s &
  # On a panel with several cathodes
  lcd backlight red green
  # With a kernel LED device
  lcd backlight 40%
  lcd backlight on --hold &";

/// Switch, colour or dim the backlight
///
/// The setting lasts through later commands. Its lines are released when lcd ends, with a pull
/// towards their level. Some boards let a released line go all the same: use --hold on those.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// on, off, any of white, red, green and blue, or a brightness such as 40%
    #[arg(id = "light", required = true, value_name = "LIGHT")]
    words: Vec<Backlight>,

    /// Set it for this long, and then put it back
    #[arg(long = "for", value_name = "TIME", value_parser = values::duration)]
    notice_time: Option<Duration>,

    /// Stay running to keep the lines driven, and follow later backlight commands
    #[arg(long)]
    hold: bool,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        let backlight = self.backlight()?;
        config.ensure_possible(&backlight)?;
        let mut session = globals.open(&config)?;
        if self.hold || self.notice_time.is_some() {
            let change = AsNotice::new(SetBacklight::new(backlight, self.hold), self.notice_time);
            return runner::run(&mut session, change, &mut NoInput);
        }
        session.frame(|canvas| {
            canvas.set_backlight(backlight);
            Ok(())
        })
    }

    fn backlight(&self) -> Result<Backlight, Refusal> {
        let mut mixed = Vec::new();
        for word in &self.words {
            match word {
                Backlight::Colours(colours) => mixed.extend(colours),
                alone if self.words.len() == 1 => return Ok(alone.clone()),
                other => refuse!("only colours can be mixed; give `{other}` alone"),
            }
        }
        Ok(Backlight::Colours(mixed.into_iter().collect()))
    }
}
