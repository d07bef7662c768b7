"""The two halves of the year, in either hemisphere."""

from ent.plugin.kernel cimport Clock


cdef inline bint days_lengthen(const Clock* now, double latitude) noexcept nogil:
    """Between the winter and summer solstices: days 356 to 172 in the north."""
    cdef bint north = now.day_of_year <= 172 or now.day_of_year > now.days_in_year - 10
    return north == (latitude >= 0.0)


cdef inline int days_since_winter(const Clock* now, double latitude) noexcept nogil:
    """Days since the winter solstice."""
    return (now.day_of_year + (10 if latitude >= 0.0 else now.days_in_year - 172)) % (
        now.days_in_year
    )


cdef inline bint warmth_wanes(const Clock* now, double latitude) noexcept nogil:
    """From the peak of a ten-day mean, 40 days after the summer solstice, until the winter one.

    Before it a cool spell is not autumn, or tundra would lose its leaves as they came.
    """
    return days_since_winter(now, latitude) > 222
