using System.Text;
using RuinService.Api.Replies;
using static System.FormattableString;

namespace RuinService.Api.Binding;

/// <summary>Collects the faults of one request, and keeps the JSON path of the place being looked at.</summary>
/// <remarks>The path is a stack that becomes text only for a fault, so a valid request pays almost nothing for it.</remarks>
internal sealed class Faults
{
    public const int MostListed = 100;

    private const int LongestQuote = 60;

    private readonly List<(string? Field, int Index)> _path = new(8);
    private readonly OrderedDictionary<string, string[]> _found = [];
    private readonly List<string> _unread = [];

    public bool Any => _found.Count > 0;

    /// <summary>Whether there are so many that looking for more would only cost time.</summary>
    public bool IsFull => _found.Count >= MostListed;

    /// <summary>A caller's text, cut to a length that a message can quote.</summary>
    public static string Shorten(string text) =>
        text.Length <= LongestQuote ? text : $"{text.AsSpan(0, char.IsHighSurrogate(text[LongestQuote - 1]) ? LongestQuote - 1 : LongestQuote)}…";

    public void Enter(string field) => _path.Add((field, 0));

    public void Enter(int index) => _path.Add((null, index));

    public void Leave() => _path.RemoveAt(_path.Count - 1);

    /// <summary>Adds a fault, unless its place has one already or lies within a value that could not be read.</summary>
    /// <param name="field">A path from the current place, such as <c>rates[2]</c>; empty for the place itself.</param>
    /// <param name="reason">The value seen and what is allowed.</param>
    public void Add(string field, string reason)
    {
        if (IsFull)
        {
            return;
        }

        string path = PathTo(field);
        if (!_unread.Exists(outer => path.StartsWith(outer, StringComparison.Ordinal) && path.AsSpan(outer.Length) is [] or ['.' or '[', ..]))
        {
            _found.TryAdd(path, [reason]);
        }
    }

    public void AddIf(bool faulty, string field, string reason)
    {
        if (faulty)
        {
            Add(field, reason);
        }
    }

    /// <summary>Whether a field of the current place holds only a stand-in.</summary>
    public bool IsUnread(string field) => _unread.Count > 0 && _unread.Contains(PathTo(field));

    /// <summary>Notes that the value at the current place is lost, so that nothing more is said about it.</summary>
    /// <param name="reason">The value seen and what is allowed.</param>
    /// <param name="field">The field of the value that is to blame; empty for the value itself.</param>
    public void Unread(string reason, string field = "")
    {
        if (!IsFull)
        {
            Add(field, reason);
            _unread.Add(PathTo(""));
        }
    }

    /// <exception cref="RefusalException">There is a fault.</exception>
    public void ThrowIfAny()
    {
        if (Any)
        {
            throw new RefusalException(Refusal.Invalid(_found, complete: !IsFull));
        }
    }

    private string PathTo(string field)
    {
        var path = new StringBuilder();
        foreach (var (name, index) in _path)
        {
            path.Append(name is null ? Invariant($"[{index}]") : path.Length > 0 ? $".{name}" : name);
        }

        path.Append(path.Length > 0 && field is [not '[', ..] ? "." : "").Append(field);
        return path.Length > 0 ? path.ToString() : "$";
    }
}
