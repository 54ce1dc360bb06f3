//! Decides who may write a panel's record: anyone who may read and write its device node.

use std::{
    fs::{File, Metadata, Permissions},
    os::unix::fs::{MetadataExt, PermissionsExt, fchown},
};

use nix::unistd::Uid;

/// The users who may read and write a device node.
#[derive(Clone, Copy)]
pub struct Access {
    owner: u32,
    group: Option<u32>,
    is_for_everyone: bool,
}

impl Access {
    pub fn of_node(node: &Metadata) -> Self {
        Self {
            owner: node.uid(),
            group: if node.mode() & 0o060 == 0o060 { Some(node.gid()) } else { None },
            is_for_everyone: node.mode() & 0o006 == 0o006,
        }
    }

    pub fn only_me() -> Self {
        Self { owner: Uid::effective().as_raw(), group: None, is_for_everyone: false }
    }

    /// Returns whether `file` was made by us, or by someone whom every user of the panel trusts.
    pub fn trusts(self, file: &Metadata) -> bool {
        file.uid() == Uid::effective().as_raw() || self.is_shared(file)
    }

    /// Returns whether `file` was made by root, or by a user who may drive the panel. A matching
    /// group is enough, because only a member of a group can assign a file to it.
    pub fn is_shared(self, file: &Metadata) -> bool {
        [0, self.owner].contains(&file.uid())
            || self.group == Some(file.gid())
            || self.is_for_everyone
    }

    /// Sets the owner, group and mode of a file that we own, so that these users can write it
    /// whatever the umask is. `found` is the file's current metadata. A change that we are not
    /// permitted to make is skipped.
    pub fn grant(self, file: &File, found: &Metadata) {
        let may_give_away = Uid::effective().is_root() && self.owner != found.uid();
        let new_owner = if may_give_away { Some(self.owner) } else { None };
        let new_group = self.group.filter(|&group| group != found.gid());
        let mut has_group = self.group.is_some();
        if new_owner.is_some() || new_group.is_some() {
            has_group &= fchown(file, new_owner, new_group).is_ok();
        }
        let mode = if self.is_for_everyone {
            0o666
        } else if has_group {
            0o660
        } else {
            0o600
        };
        if found.mode() & 0o7777 != mode {
            let _ = file.set_permissions(Permissions::from_mode(mode));
        }
    }
}
