// Limit on the cross-section, from the events that pass the selection.
double crossSectionLimit(int n, double efficiency, double luminosity) {
  static const double limits[] = {2.44, 4.36, 5.91, 7.42, 8.60, 9.99,
                                  11.47, 12.35, 13.99, 15.30, 16.50};
  return limits[n] / (efficiency * luminosity);
}
