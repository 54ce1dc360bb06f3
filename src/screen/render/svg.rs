//! Renders the screen as an SVG picture of the panel.

use super::View;
use crate::{
    hardware::hd44780::Bitmap,
    screen::{Backlight, Colour},
};

// These lengths are in SVG user units. `PITCH` is the size of one dot plus the gap after it.
const PITCH: usize = 6;
const MARGIN: usize = 22;
const CELL_WIDTH: usize = (Bitmap::WIDTH + 1) * PITCH;
const CELL_HEIGHT: usize = (Bitmap::HEIGHT + 1) * PITCH;

impl View<'_> {
    pub fn svg(self) -> String {
        let size = self.screen.size();
        let width = size.cols() * CELL_WIDTH - PITCH + 2 * MARGIN;
        let height = size.rows() * CELL_HEIGHT - PITCH + 2 * MARGIN;
        // `grid` is the path for the faint pattern of unlit dots, with one dashed line along each
        // row of dots. `ink` is the path for the lit dots, with one short line for each.
        let mut grid = String::new();
        let mut ink = String::new();
        for (position, bitmap) in self.bitmaps() {
            let left = MARGIN + position.col.index() * CELL_WIDTH;
            for y in 0..Bitmap::HEIGHT {
                let top = MARGIN + position.row.index() * CELL_HEIGHT + y * PITCH + PITCH / 2;
                if position.col.index() == 0 {
                    grid += &format!("M{left} {top}H{}", width - MARGIN);
                }
                let lit = bitmap.dots(y).enumerate().filter(|(_, lit)| *lit);
                ink.extend(lit.map(|(x, _)| format!("M{} {top}h5", left + x * PITCH)));
            }
        }
        let title = escape(self.text().trim_end_matches('\n'));
        let glass = self.glass_colour();
        let inner_width = width - 8;
        let inner_height = height - 8;
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img">
<title>{title}</title>
<rect x="4" y="4" width="{inner_width}" height="{inner_height}" rx="8" fill="{glass}" stroke="#222" stroke-width="8"/>
<g fill="none" stroke="#14200c" stroke-width="5">
<path opacity=".08" stroke-dasharray="5 1 5 1 5 1 5 1 5 7" d="{grid}"/>
<path d="{ink}"/>
</g>
</svg>
"##
        )
    }

    fn glass_colour(self) -> String {
        let colour = match &self.screen.backlight {
            Backlight::Off => "#66704f",
            Backlight::On | Backlight::Percent(_) => "#a8cc3c",
            Backlight::Colours(colours) => match colours.first() {
                Some(Colour::Red) => "#f0705e",
                Some(Colour::Green) => "#62d66e",
                Some(Colour::Blue) => "#78aaf5",
                Some(Colour::White) | None => "#e8eee6",
            },
            // Use a paler shade of the backlight's colour, so that the dark dots show against it.
            Backlight::Rgb(rgb) => {
                return Backlight::Rgb(rgb.map(|level| 0x66 + level / 2)).to_string();
            }
        };
        colour.into()
    }
}

fn escape(text: &str) -> String {
    let text = text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
