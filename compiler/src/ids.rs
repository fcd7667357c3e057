//! Typed positions in the tables of a tree or a program.

/// `ids!(Owner { Id => table: Entry, })` declares each `Id` as a position in `owner.table`, a `Vec<Entry>`, so that
/// `owner[id]` is its entry.
macro_rules! ids {
    ($owner:ty { $($id:ident => $table:ident: $entry:ty,)* }) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub usize);

        impl std::ops::Index<$id> for $owner {
            type Output = $entry;

            fn index(&self, id: $id) -> &$entry {
                &self.$table[id.0]
            }
        }

        impl std::ops::IndexMut<$id> for $owner {
            fn index_mut(&mut self, id: $id) -> &mut $entry {
                &mut self.$table[id.0]
            }
        }
    )*};
}

pub(crate) use ids;
