namespace RuinService.Core.Engines;

/// <summary>A method that solves risk processes. It keeps no state.</summary>
internal interface IEngine
{
    /// <summary>Why this engine cannot solve the problem, as a sentence for the caller; null if it can.</summary>
    string? Obstacle(Problem problem);

    /// <summary>Does its best, and reports a missed accuracy through the errors.</summary>
    /// <exception cref="Numerics.NumericalException">The method broke down.</exception>
    /// <exception cref="UnanswerableException">The problem turned out to be too large for the method.</exception>
    Estimates Solve(Problem problem, SolveContext context);
}
