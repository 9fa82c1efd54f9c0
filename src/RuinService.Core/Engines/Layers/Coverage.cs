namespace RuinService.Core.Engines.Layers;

/// <summary>Where f must have relative accuracy.</summary>
/// <param name="Lowest">The least positive height.</param>
/// <param name="Highest">The greatest height.</param>
/// <param name="Depth">Only while f is above this share of its largest value; 0 for down to underflow.</param>
/// <param name="Tolerance">The relative error allowed in each cell.</param>
internal readonly record struct Coverage(double Lowest, double Highest, double Depth, double Tolerance);
