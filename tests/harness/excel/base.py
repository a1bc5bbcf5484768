"""What the objects of the model share."""


class ExcelError(Exception):
    """Excel refused the call."""


class Thing:
    """An object of Excel's. Only the members that its class has can be set."""

    def __init__(self, **parts):
        vars(self).update(parts)

    def __setattr__(self, name, value):
        if name[0].isupper() and not hasattr(type(self), name):
            raise NotImplementedError(f"{type(self).__name__}.{name} is not modelled")
        super().__setattr__(name, value)


class Collection(Thing):
    def Item(self, key):
        items = self.items()
        if isinstance(key, int) and 1 <= key <= len(items):
            return items[key - 1]
        for item in items:
            if isinstance(key, str) and item.Name.lower() == key.lower():
                return item
        raise ExcelError(f"there is no {key}")

    __call__ = Item

    def __iter__(self):
        return iter(self.items())

    @property
    def Count(self):
        return len(self.items())


class OfRange(Thing):
    def paint(self, change):
        self.range.paint(change)


def written_to(name, convert=lambda value: value):
    """A look, which can only be set, and goes to a property of the object's Calc cells."""

    def write(self, value):
        converted = convert(value)
        self.paint(lambda cells: cells.setPropertyValue(name, converted))

    return property(None, write)


def calc_colour(colour):
    """Excel has red in the low byte, and Calc in the high one."""
    return int.from_bytes(colour.to_bytes(3, "little"), "big")
