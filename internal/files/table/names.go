package table

import "strings"

// Names finds the proper spelling of an id.
type Names struct {
	byKey    map[string]string
	unspaced map[string]string // empty where ids differ in their spaces alone
}

// NewNames indexes ids by their [Key].
func NewNames(ids []string) Names {
	names := Names{make(map[string]string, len(ids)), make(map[string]string, len(ids))}
	for _, id := range ids {
		names.byKey[Key(id)] = id
		key := UnspacedKey(id)
		if _, taken := names.unspaced[key]; taken {
			id = ""
		}
		names.unspaced[key] = id
	}
	return names
}

// UnspacedKey is [Key] without its spaces.
func UnspacedKey(text string) string { return strings.ReplaceAll(Key(text), " ", "") }

// Find returns the one id that text stands for, whatever its letter case and spaces.
func (n Names) Find(text string) (id string, ok bool) {
	if id, ok = n.byKey[Key(text)]; ok {
		return id, true
	}
	id = n.unspaced[UnspacedKey(text)]
	return id, id != ""
}

// Spell returns the id that text stands for, or text itself if there is none.
func (n Names) Spell(text string) string {
	if id, ok := n.Find(text); ok {
		return id
	}
	return text
}
