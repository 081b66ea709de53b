using System.Reflection;
using ClusterInference.Guards;

namespace ClusterInference.Results;

/// <summary>Options records inherit, so a method can be handed another method's. This names the settings that it would pass over.</summary>
internal static class IgnoredSettings
{
    /// <summary>A warning about the settings beyond those of <typeparamref name="TUsed"/> that differ from their defaults.</summary>
    public static InferenceWarning[] Beyond<TUsed>(TestOptions options)
        where TUsed : TestOptions
    {
        // A caller's own derived record holds the caller's own business.
        Type type = options.GetType();
        if (type.IsAssignableFrom(typeof(TUsed)) || type.Assembly != typeof(TestOptions).Assembly)
            return [];
        object defaults = Activator.CreateInstance(type)!;
        bool IsIgnored(PropertyInfo setting) =>
            !setting.DeclaringType!.IsAssignableFrom(typeof(TUsed)) && !Equals(setting.GetValue(options), setting.GetValue(defaults));
        string[] names =
        [
            .. type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
                .Where(IsIgnored)
                .Select(setting => setting.Name)
                .Order(StringComparer.Ordinal),
        ];
        return names.Length == 0
            ? []
            :
            [
                InferenceWarning.Ignored(
                    names.Select(Setting.Of),
                    $"this method was given {type.Name}, but reads only {typeof(TUsed).Name}"
                ),
            ];
    }
}
