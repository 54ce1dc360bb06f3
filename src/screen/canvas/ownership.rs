//! Tells a running command which cells are still its own, and lets it change only those.

use std::mem;

use super::Canvas;
use crate::{
    screen::record::{Content, Record},
    screen::{Region, Writer},
    sys::uptime::Uptime,
};

impl Canvas<'_> {
    /// Whether another command has written into the region or, with `--for`, the notice is over.
    pub fn has_lost(&self, region: Region) -> bool {
        match self.notice_time {
            Some(_) => self.notice_end().is_none(),
            None => self.record.base.is_taken_from(region, self.writer),
        }
    }

    /// Whether the row at `index` in `region` has text of this writer, and none of another.
    pub fn shows_own_text(&self, region: Region, index: usize) -> bool {
        let own = self.record.notices.of(self.writer);
        if let Some(Content::Text(layer)) = own.map(|notice| &notice.content) {
            return layer.rows.iter().skip(index).take(1).flatten().any(|it| it.text != Some(' '));
        }
        let mut has_text = false;
        for (position, cell) in self.record.base.cells() {
            if region.offset_of(position).is_some_and(|(down, _)| down == index) {
                if !cell.is_written_by(self.writer) {
                    return false;
                }
                has_text |= cell.text != Some(' ');
            }
        }
        has_text
    }

    /// Whether any cell of the region has this writer's text. A cell with no writer does not count.
    pub fn has_cells_in(&self, region: Region) -> bool {
        self.writers_in(region).any(|writer| writer == self.writer)
    }

    /// Makes the region this writer's without changing what it shows. The text keeps the age of its
    /// newest part, or gets `default_age` if it has none. Returns that age.
    pub fn inherit(&mut self, region: Region, default_age: Uptime) -> Uptime {
        let ages = self.writers_in(region).filter_map(|writer| self.record.due_times.get(&writer));
        let age = ages.max().copied().unwrap_or(default_age);
        self.record.base.claim(region, self.writer);
        self.record.date(self.writer, age);
        age
    }

    fn writers_in(&self, region: Region) -> impl Iterator<Item = Writer> {
        let inside =
            self.record.base.cells().filter(move |(position, _)| region.contains(*position));
        inside.filter_map(|(_, cell)| cell.writer)
    }

    /// Lets `draw` change only the cells that are still this writer's, and those whose text was due
    /// by `inherits_until`. The text does not become newer.
    pub fn revise<T>(
        &mut self,
        inherits_until: Option<Uptime>,
        draw: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.is_step = true;
        let before = self.record.clone();
        let value = draw(self);
        let after = mem::replace(&mut self.record.base, before.base.clone());
        let is_foreign = is_foreign(&before, self.writer, inherits_until);
        self.record.base.adopt(&after, self.writer, is_foreign, self.charset);
        if let Some(due_at) = inherits_until {
            self.record.date(self.writer, due_at);
        }
        value
    }
}

fn is_foreign(record: &Record, own: Writer, until: Option<Uptime>) -> impl Fn(Writer) -> bool {
    move |other| other != own && (until.is_none() || record.due_times.get(&other).copied() > until)
}
