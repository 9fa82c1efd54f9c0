using System.Text;
using System.Text.Json;
using RuinService.Api.Replies;
using static System.FormattableString;

namespace RuinService.Api.Binding;

/// <summary>What concerns a body as a whole: its encoding and its syntax.</summary>
internal static class JsonBody
{
    /// <summary>The body as valid UTF-8 with no byte-order mark. UTF-16 with a mark, as Windows PowerShell saves it, is converted.</summary>
    /// <exception cref="RefusalException">The body is empty or in another encoding.</exception>
    public static ReadOnlyMemory<byte> Decode(ReadOnlyMemory<byte> body)
    {
        body = body.Span switch
        {
            [0xEF, 0xBB, 0xBF, ..] => body[3..],
            [0xFF, 0xFE, ..] => Encoding.Convert(Encoding.Unicode, Encoding.UTF8, body[2..].ToArray()),
            [0xFE, 0xFF, ..] => Encoding.Convert(Encoding.BigEndianUnicode, Encoding.UTF8, body[2..].ToArray()),
            _ => body,
        };
        return body.Span.TrimStart(" \t\r\n"u8).IsEmpty ? throw Fault("is empty; it must be a JSON object.")
            : System.Text.Unicode.Utf8.IsValid(body.Span) ? body
            : throw Fault("is not valid UTF-8; save it in that encoding.");
    }

    /// <summary>The refusal for what a JSON reader threw.</summary>
    public static RefusalException Malformed(JsonException failure, int depth)
    {
        // The reader's message ends with a position counted from 0, and may advise on options that the caller does not have.
        string cause = failure.Message.Split(" LineNumber:")[0].Replace(" Change the reader options.", "", StringComparison.Ordinal);
        string place = Invariant($"line {failure.LineNumber + 1}, byte {failure.BytePositionInLine + 1}");
        return Fault(cause.Contains("maximum configured depth", StringComparison.Ordinal)
            ? Invariant($"is nested too deeply at {place}; the limit is a depth of {depth} (setting Limits:JsonDepth).")
            : $"is not valid JSON at {place}: {(cause.Length > 200 ? $"…{cause[^100..]}" : cause)}");
    }

    public static RefusalException Fault(string reason) => new(Refusal.Invalid("$", reason));
}
