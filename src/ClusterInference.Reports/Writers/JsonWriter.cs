using System.Buffers;
using System.Collections;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Writers;

/// <summary>Writes strict JSON, in which a number that is not finite is null.</summary>
internal static class JsonWriter
{
    public static string Write(Fields root, Func<Wording, string> spell)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (
            var json = new Utf8JsonWriter(
                bytes,
                new JsonWriterOptions
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
            Write(json, root, spell);

        // The default encoder would escape every plus sign of a formula. This alone keeps the output inert inside a web page.
        return Encoding.UTF8.GetString(bytes.WrittenSpan).Replace("<", @"\u003C") + "\n";
    }

    private static void Write(Utf8JsonWriter json, object? value, Func<Wording, string> spell)
    {
        switch (value)
        {
            case double number when double.IsFinite(number):
                json.WriteNumberValue(number);
                break;
            case null or double:
                json.WriteNullValue();
                break;
            case int or long:
                json.WriteNumberValue(Convert.ToInt64(value, CultureInfo.InvariantCulture));
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case Wording wording:
                json.WriteStringValue(spell(wording));
                break;
            case Enum choice:
                json.WriteStringValue(Fields.Name(choice));
                break;
            case ConfidenceSet set:
                Write(json, set.Intervals.Select(piece => new[] { piece.Lower, piece.Upper }), spell);
                break;
            case InferenceWarning warning:
                Write(json, new Fields { ["kind"] = warning.Kind, ["message"] = spell(warning.Wording) }, spell);
                break;
            case int?[] perRow:
                // On one line, since there may be millions.
                json.WriteRawValue($"[{string.Join(',', perRow.Select(item => item?.ToString(CultureInfo.InvariantCulture) ?? "null"))}]");
                break;
            case Fields fields:
                json.WriteStartObject();
                foreach ((string key, object? item) in fields)
                {
                    json.WritePropertyName(key);
                    Write(json, item, spell);
                }

                json.WriteEndObject();
                break;
            case IEnumerable items:
                json.WriteStartArray();
                foreach (object? item in items)
                    Write(json, item, spell);
                json.WriteEndArray();
                break;
            default:
                throw new UnreachableException($"{value.GetType()} has no form in JSON.");
        }
    }
}
