//! Values together with the places where they stand.

use gray_matter::Pod;

/// Where a value stands. Its children are in the order of the file, which `Pod` forgets.
#[derive(Debug, Clone)]
pub(super) struct Place {
    pub offset: usize,
    /// Empty for an item of a list.
    pub key: String,
    pub children: Vec<Place>,
    /// Only running a script would tell the value or, of a table, all its keys.
    pub is_computed: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Tree {
    pub value: Pod,
    pub place: Place,
}

impl Tree {
    pub(super) fn leaf(value: Pod, offset: usize) -> Self {
        Self {
            value,
            place: Place {
                offset,
                key: String::new(),
                children: Vec::new(),
                is_computed: false,
            },
        }
    }

    pub(super) fn computed(offset: usize) -> Self {
        let mut tree = Self::leaf(Pod::Null, offset);
        tree.place.is_computed = true;
        tree
    }

    pub(super) fn list(items: Vec<Self>, offset: usize) -> Self {
        let (values, children) = items
            .into_iter()
            .map(|item| (item.value, item.place))
            .unzip();
        Self {
            value: Pod::Array(values),
            place: Place {
                offset,
                key: String::new(),
                children,
                is_computed: false,
            },
        }
    }

    pub(super) fn into_entries(self) -> Vec<(String, Self)> {
        let Pod::Hash(mut values) = self.value else {
            return Vec::new();
        };
        let entry = |place: Place| {
            Some((
                place.key.clone(),
                Self {
                    value: values.remove(&place.key)?,
                    place,
                },
            ))
        };
        self.place.children.into_iter().filter_map(entry).collect()
    }
}
