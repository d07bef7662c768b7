from libc.math cimport sqrt

from ent.plugin.kernel cimport CANOPY_LAYERS, LEAVES, Clock, Kernel, store_leaves, sum_leaves
from ent.plugin.numerics cimport greater, simd_int, vector_exp

import numpy as np

cdef enum:
    EDGES = CANOPY_LAYERS + 1
    GROUP = 4  # slabs a pass: with two coefficients, one vector of exponentials

# The share of a cohort's leaves above each edge. Layers are thin where the light changes fast.
cdef double[EDGES] SHARE_ABOVE = [0.0, 0.13, 0.33, 0.62, 1.0]
cdef double[LEAVES] TOPS = list(SHARE_ABOVE)[:CANOPY_LAYERS] * 2
cdef double[LEAVES] BOTTOMS = list(SHARE_ABOVE)[1:] * 2
cdef const double LOWEST_SUN = 0.02  # cos(zenith)
cdef const double SHORTEST_PLANT = 0.01  # m


cdef inline double mean_decay(double top, double bottom, double depth) noexcept nogil:
    """The mean of an exponential across an optical depth, from its values at both ends."""
    cdef double series = top * (1.0 - depth * (0.5 - depth * (1.0 / 6.0 - depth * (1.0 / 24.0))))
    cdef double quotient = (top - bottom) / greater(depth, 1e-3)
    return series if depth < 1e-3 else quotient


cdef inline double seasonal(
    double year_share, double winter, double spring, double summer, double autumn
) noexcept nogil:
    """Linear in time between the middles of January, April, July and October."""
    cdef double[5] values = [winter, spring, summer, autumn, winter]
    cdef double seasons = 4.0 * (year_share + 1.0 - 15.0 / 365.0)
    cdef int whole = <int>seasons
    return values[whole % 4] + (seasons - whole) * (values[whole % 4 + 1] - values[whole % 4])


cdef class Spitters(Kernel):
    cdef public const double[::1] scattering, diffuse_extinction, original_beam
    cdef public const double[::1] winter_albedo, spring_albedo, summer_albedo, autumn_albedo
    cdef public const double[::1] latitude, cos_zenith, direct, diffuse
    cdef public const double[::1] height, crown_depth, leaf_area_index
    cdef public double[:, ::1] leaf_area, area_above, leaf_par
    cdef public double[::1] absorbed, reflected, ground
    cdef public double[:, ::1] slab_thickness, slab_area, slab_bottom, edge_slab
    cdef public double[:, ::1] layer_area, layer_diffuse
    cdef public double[::1] albedo, ground_diffuse
    # Work space. For each slab, the integrals over height of two profiles from the ground up.
    cdef double[:, ::1] integral
    cdef double[::1] edge_height
    cdef Py_ssize_t[::1] order

    def __init__(self, layout):
        super().__init__(layout)
        size = LEAVES * (layout.cohorts + 1)
        self.integral = np.zeros((2, size))
        self.edge_height = np.zeros(size)
        self.order = np.zeros(size, dtype=np.intp)

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t p
        if now.new_day:
            for p in range(self.patches):
                lay_out(self, p, now)
        return illuminate(self)


cdef inline void sort_edges(Spitters k, Py_ssize_t count) noexcept nogil:
    """Order the edges from the top, by Shell's method."""
    cdef Py_ssize_t i, j, edge, gap = 1
    for i in range(count):
        k.order[i] = i
    while gap < count // 3:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, count):
            edge, j = k.order[i], i
            while j >= gap and k.edge_height[k.order[j - gap]] < k.edge_height[edge]:
                k.order[j] = k.order[j - gap]
                j -= gap
            k.order[j] = edge
        gap //= 3


cdef inline void cut_slabs(Spitters k, Py_ssize_t first, Py_ssize_t cohorts) noexcept nogil:
    cdef Py_ssize_t i, c, edge, edges = cohorts * EDGES
    cdef double top, density = 0.0, above = 0.0
    cdef double* thickness = &k.slab_thickness[first, 0]
    cdef double* area = &k.slab_area[first, 0]
    cdef double* bottom = &k.slab_bottom[first, 0]
    for c in range(cohorts):
        top = greater(k.height[first + c], SHORTEST_PLANT)
        for edge in range(EDGES):
            k.edge_height[c * EDGES + edge] = (
                top * (1.0 - k.crown_depth[first + c] * SHARE_ABOVE[edge])
            )
    sort_edges(k, edges)
    for i in range(cohorts * LEAVES):
        thickness[i] = 0.0
        if i < edges:
            c, edge = k.order[i] // EDGES, k.order[i] % EDGES
            k.edge_slab[first + c, edge] = i
            if edge == 0 or edge == CANOPY_LAYERS:
                density += (1.0 if edge == 0 else -1.0) * k.leaf_area_index[first + c] / (
                    k.edge_height[c * EDGES] - k.edge_height[c * EDGES + CANOPY_LAYERS]
                )
            if i + 1 < edges:
                thickness[i] = k.edge_height[k.order[i]] - k.edge_height[k.order[i + 1]]
        area[i] = greater(density, 0.0) * thickness[i]
        above += area[i]
        bottom[i] = above


cdef simd_int lay_out(Spitters k, Py_ssize_t p, const Clock* now) noexcept nogil:
    """All that holds for the day: the slabs, the diffuse light profile and the albedo."""
    cdef Py_ssize_t first = k.first_cohort[p], stop = k.first_cohort[p + 1]
    cdef Py_ssize_t s = k.site_of_patch[p], c, i, layer
    k.albedo[p], k.ground_diffuse[p] = 0.0, 1.0
    if first == stop:
        return 0
    cut_slabs(k, first, stop - first)
    k.ground_diffuse[p] = integrate(k, first, stop, k.diffuse_extinction[s], 0.0)

    cdef double year_share = <double>now.day_of_year / now.days_in_year
    if k.latitude[s] < 0.0:
        year_share += 0.5
    cdef double area = 0.0, albedo = 0.0, per_depth
    for c in range(first, stop):
        area += k.leaf_area_index[c]
        albedo += k.leaf_area_index[c] * seasonal(
            year_share,
            k.winter_albedo[c], k.spring_albedo[c], k.summer_albedo[c], k.autumn_albedo[c],
        )
        for layer in range(CANOPY_LAYERS):
            k.layer_area[c, layer] = (
                k.leaf_area_index[c] * (SHARE_ABOVE[layer + 1] - SHARE_ABOVE[layer])
            )
            # The second half of the row holds the layer's depth in metres, inverted.
            per_depth = 1.0 / across(k, 1, c, layer)
            k.layer_area[c, CANOPY_LAYERS + layer] = per_depth
            k.layer_diffuse[c, layer] = across(k, 0, c, layer) * per_depth
    k.albedo[p] = albedo / area if area > 0.0 else 0.0

    cdef const double* thickness = &k.slab_thickness[first, 0]
    cdef const double* slab_area = &k.slab_area[first, 0]
    cdef const double* bottom = &k.slab_bottom[first, 0]
    k.integral[0, (stop - first) * EDGES] = 0.0
    for i in range((stop - first) * EDGES - 1, -1, -1):
        k.integral[0, i] = k.integral[0, i + 1] + thickness[i] * (bottom[i] - 0.5 * slab_area[i])
    for c in range(first, stop):
        for layer in range(CANOPY_LAYERS):
            k.area_above[c, layer] = k.area_above[c, CANOPY_LAYERS + layer] = (
                across(k, 0, c, layer) * k.layer_area[c, CANOPY_LAYERS + layer]
            )
    return 0


cdef inline double across(Spitters k, int profile, Py_ssize_t c, Py_ssize_t layer) noexcept nogil:
    """The integral of a profile over the depth of one layer."""
    return (
        k.integral[profile, <Py_ssize_t>k.edge_slab[c, layer]]
        - k.integral[profile, <Py_ssize_t>k.edge_slab[c, layer + 1]]
    )


cdef inline double integrate(
    Spitters k, Py_ssize_t first, Py_ssize_t stop, double extinction, double other_extinction
) noexcept nogil:
    """Integrate two exponential profiles over height. Return the first's value at the ground."""
    cdef const double* thickness = &k.slab_thickness[first, 0]
    cdef const double* area = &k.slab_area[first, 0]
    cdef const double* bottom = &k.slab_bottom[first, 0]
    cdef Py_ssize_t groups = ((stop - first) * EDGES + GROUP - 2) // GROUP, group, i, slab
    cdef double[2 * GROUP] depth, below, above, mean
    cdef double one = 1.0, other = 1.0
    for group in range(groups):
        slab = group * GROUP
        for i in range(GROUP):
            below[i] = -extinction * bottom[slab + i]
            below[GROUP + i] = -other_extinction * bottom[slab + i]
            depth[i] = extinction * area[slab + i]
            depth[GROUP + i] = other_extinction * area[slab + i]
        for i in range(2 * GROUP):
            below[i] = vector_exp(below[i])
        for i in range(2 * GROUP):
            above[i] = one if i == 0 else other if i == GROUP else below[i - 1]
        one, other = below[GROUP - 1], below[2 * GROUP - 1]
        for i in range(2 * GROUP):
            mean[i] = mean_decay(above[i], below[i], depth[i])
        for i in range(GROUP):
            k.integral[0, slab + i] = mean[i] * thickness[slab + i]
            k.integral[1, slab + i] = mean[GROUP + i] * thickness[slab + i]
    # From the ground up, so that a seedling's dim light is not a difference of large sums.
    k.integral[0, groups * GROUP] = k.integral[1, groups * GROUP] = 0.0
    for i in range(groups * GROUP - 1, -1, -1):
        k.integral[0, i] += k.integral[0, i + 1]
        k.integral[1, i] += k.integral[1, i + 1]
    return one


cdef inline double lone_means(
    Spitters k, Py_ssize_t c, double extinction, double other_extinction, double* means
) noexcept nogil:
    """As ``integrate``, for a patch of one cohort: each profile's mean in each layer."""
    cdef double[LEAVES] below
    cdef double depth, above, area = k.leaf_area_index[c]
    cdef Py_ssize_t i
    for i in range(LEAVES):
        depth = area * (extinction if i < CANOPY_LAYERS else other_extinction)
        above = vector_exp(-depth * TOPS[i])
        below[i] = vector_exp(-depth * BOTTOMS[i])
        means[i] = mean_decay(above, below[i], depth * (BOTTOMS[i] - TOPS[i]))
    return below[CANOPY_LAYERS - 1]


cdef inline void darken(Spitters k, Py_ssize_t c) noexcept nogil:
    cdef Py_ssize_t layer
    cdef double area = k.leaf_area_index[c]
    for layer in range(LEAVES):
        k.leaf_area[c, layer] = (
            0.0 if layer < CANOPY_LAYERS else area * (BOTTOMS[layer] - TOPS[layer])
        )
    for layer in range(LEAVES):
        k.leaf_par[c, layer] = 0.0
    k.absorbed[c] = 0.0


cdef simd_int illuminate(Spitters k) noexcept nogil:
    cdef Py_ssize_t p, s, c, first, stop, layer
    cdef double direct, diffuse, absorbing, root, black_extinction, entering, ground_beam
    cdef double from_sky, from_beam, unscattered, shade, in_gaps
    cdef double[LEAVES] means, area, par
    cdef double* beam = means
    cdef double* sunlit = beam + CANOPY_LAYERS
    for p in range(k.patches):
        s, first, stop = k.site_of_patch[p], k.first_cohort[p], k.first_cohort[p + 1]
        direct, diffuse = k.direct[s], k.diffuse[s]
        if direct + diffuse == 0.0 or first == stop:
            k.reflected[p], k.ground[p] = 0.0, direct + diffuse
            for c in range(first, stop):
                darken(k, c)
            continue

        absorbing = 1.0 - k.scattering[s]
        root = sqrt(absorbing)
        black_extinction = (
            0.5 * k.diffuse_extinction[s] / (0.8 * root * greater(k.cos_zenith[s], LOWEST_SUN))
        )
        if stop - first == 1:  # its layers are the slabs
            ground_beam = lone_means(k, first, root * black_extinction, black_extinction, means)
        else:
            ground_beam = integrate(k, first, stop, root * black_extinction, black_extinction)
        entering = 1.0 - k.albedo[p]
        # A sparse canopy reflects only where it stands. The rest of that light reaches the ground.
        in_gaps = k.albedo[p] * (direct + diffuse) * k.ground_diffuse[p]
        k.reflected[p] = k.albedo[p] * (direct + diffuse) - in_gaps
        k.ground[p] = entering * (diffuse * k.ground_diffuse[p] + direct * ground_beam) + in_gaps

        from_sky = entering * diffuse * k.diffuse_extinction[s]
        from_beam = entering * direct * root * black_extinction
        unscattered = absorbing * direct * black_extinction
        for c in range(first, stop):
            if stop - first > 1:
                for layer in range(CANOPY_LAYERS):
                    beam[layer] = across(k, 0, c, layer) * k.layer_area[c, CANOPY_LAYERS + layer]
                    sunlit[layer] = across(k, 1, c, layer) * k.layer_area[c, CANOPY_LAYERS + layer]
            for layer in range(CANOPY_LAYERS):
                shade = (
                    from_sky * k.layer_diffuse[c, layer] + from_beam * beam[layer]
                    - unscattered
                    * (sunlit[layer] + k.original_beam[s] * (beam[layer] - sunlit[layer]))
                )
                # A bright canopy's top can scatter less than nothing. The sunlit leaves pay.
                par[CANOPY_LAYERS + layer] = greater(shade, 0.0)
                par[layer] = par[CANOPY_LAYERS + layer] + unscattered + (
                    (shade - par[CANOPY_LAYERS + layer]) / greater(sunlit[layer], 1e-6)
                )
                area[layer] = k.layer_area[c, layer] * sunlit[layer]
                area[CANOPY_LAYERS + layer] = greater(k.layer_area[c, layer] - area[layer], 0.0)
            store_leaves(&k.leaf_area[c, 0], area)
            store_leaves(&k.leaf_par[c, 0], par)
            k.absorbed[c] = sum_leaves(area, par)
    return 0
