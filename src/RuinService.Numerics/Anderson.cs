using System.Numerics;

namespace RuinService.Numerics;

/// <summary>Anderson's acceleration of a fixed point x = F(x): the combination of past images whose residual is least.</summary>
/// <remarks>On a linear map it is GMRES, and on a scalar one the secant method. The history is kept orthonormal and restarts when full.</remarks>
internal sealed class Anderson(int memory)
{
    private readonly List<(Complex[] Residual, Complex[] Conjugate, Complex[] Image)> _history = [];
    private Complex[]? _lastResidual;
    private Complex[] _lastImage = [];

    public void Restart()
    {
        _history.Clear();
        _lastResidual = null;
    }

    /// <summary>The next point to try, given F(x) and the weighted residual F(x) − x. Both arrays are kept.</summary>
    public Complex[] Next(Complex[] image, Complex[] residual)
    {
        if (_lastResidual is not null)
        {
            if (!Extend(Difference(residual, _lastResidual), Difference(image, _lastImage)))
            {
                _history.Clear();
                Extend(Difference(residual, _lastResidual), Difference(image, _lastImage));
            }
        }

        (_lastResidual, _lastImage) = (residual, image);
        Complex[] next = [.. image];
        foreach (var (_, conjugate, step) in _history)
        {
            Vectors.AddScaled(next, -Vectors.Dot(conjugate, residual), step);
        }

        return next;
    }

    public static double Length(ReadOnlySpan<Complex> vector)
    {
        var parts = System.Runtime.InteropServices.MemoryMarshal.Cast<Complex, double>(vector);
        return Math.Sqrt(Vectors.Dot(parts, parts));
    }

    private static Complex[] Difference(Complex[] left, Complex[] right)
    {
        Complex[] result = [.. left];
        Vectors.AddScaled(result, -1, right);
        return result;
    }

    // A difference that the history nearly spans says that its older entries are stale.
    private bool Extend(Complex[] residual, Complex[] image)
    {
        double before = Length(residual);
        foreach (var (direction, conjugate, step) in _history)
        {
            Complex share = Vectors.Dot(conjugate, residual);
            Vectors.AddScaled(residual, -share, direction);
            Vectors.AddScaled(image, -share, step);
        }

        double length = Length(residual);
        if (_history.Count == memory || !(length > 1e-3 * before && length > 1e-290))
        {
            return false;
        }

        for (int i = 0; i < residual.Length; i++)
        {
            residual[i] /= length;
            image[i] /= length;
        }

        _history.Add((residual, Array.ConvertAll(residual, Complex.Conjugate), image));
        return true;
    }
}
