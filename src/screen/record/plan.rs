//! Decides how much a frame must send, from what was last sent and whether that succeeded.

use super::{Record, State};
use crate::{
    hardware::hd44780::{Geometry, Origin, Script},
    screen::{Screen, paint},
};

/// How much a frame must send.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plan {
    Nothing,
    Changes,
    Everything,
}

impl Record {
    /// Returns how much must be sent to make the display show `wanted`. This is decided before the
    /// bus is taken, so [`Plan::transfers`] may still have to send everything.
    pub fn plan(&self, wanted: &Screen, is_repaint_due: bool) -> Plan {
        if is_repaint_due || self.state != State::Painted {
            Plan::Everything
        } else if paint::differ(&self.shown, wanted) {
            Plan::Changes
        } else {
            Plan::Nothing
        }
    }

    /// Returns what is known about the controller's state once the bus has been taken.
    /// `was_disturbed` means that E was found high, so taking the bus may have latched stray data.
    pub fn origin(&self, was_disturbed: bool) -> Origin {
        if was_disturbed || self.state == State::Unknown { Origin::Unknown } else { Origin::Idle }
    }
}

impl Plan {
    /// Returns the [`Origin`] that selects how to resynchronise the controller, and the transfers
    /// to send after that. Unless the controller is known to be idle, the whole screen is sent
    /// whatever the plan was.
    pub fn transfers(
        self,
        origin: Origin,
        shown: &Screen,
        wanted: &Screen,
        geometry: Geometry,
    ) -> (Origin, Script) {
        if self != Self::Everything && origin == Origin::Idle {
            (Origin::IdleAfterRepaint, paint::changes(shown, wanted, geometry))
        } else {
            (origin, paint::everything(wanted, geometry))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        hardware::hd44780::Size,
        screen::{Region, Writer},
    };

    const SIZE: Size = Size::TWENTY_BY_FOUR;

    fn record(state: State) -> Record {
        Record { state, ..Record::blank(SIZE) }
    }

    fn dark() -> Screen {
        let mut screen = Screen::blank(SIZE);
        screen.is_on = false;
        screen
    }

    #[test]
    fn only_what_reaches_the_glass_is_worth_a_frame() {
        let mut claimed = Screen::blank(SIZE);
        claimed.claim(Region::whole(SIZE), Writer(1));
        assert_eq!(record(State::Painted).plan(&claimed, false), Plan::Nothing);
        assert_eq!(record(State::Painted).plan(&dark(), false), Plan::Changes);
    }

    #[test]
    fn everything_is_sent_when_it_is_due_or_the_glass_is_in_doubt() {
        let same = Screen::blank(SIZE);
        assert_eq!(record(State::Painted).plan(&same, true), Plan::Everything);
        assert_eq!(record(State::Overwritten).plan(&same, false), Plan::Everything);
        assert_eq!(record(State::Unknown).plan(&same, false), Plan::Everything);
    }

    #[test]
    fn changes_give_way_to_everything_once_e_is_found_high() {
        let record = record(State::Painted);
        for (was_disturbed, expected) in
            [(false, (Origin::IdleAfterRepaint, 3)), (true, (Origin::Unknown, 84))]
        {
            let origin = record.origin(was_disturbed);
            let (origin, script) =
                Plan::Changes.transfers(origin, &record.shown, &dark(), Geometry::plain(SIZE));
            assert_eq!((origin, script[0].len()), expected);
        }
    }
}
